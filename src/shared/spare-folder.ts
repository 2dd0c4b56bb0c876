import { accessSync, constants, lstatSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Not taken from the environment, in which a box and a command may differ. */
const PLACES = ['/run/tapehall', '/tmp', '/dev/shm'];

function candidatesFor(folder: string): string[] {
  // Only now, since loading it would slow every command by a tenth.
  const { createHash } = process.getBuiltinModule('node:crypto');
  const hash = createHash('sha256').update(folder).digest('hex').slice(0, 16);
  return PLACES.map((place) => join(place, `tapehall-${hash}`));
}

/** Anyone may make a folder of that name in /tmp. */
function isTrusted(spare: string): boolean {
  try {
    const stats = lstatSync(spare);
    const owners = [process.getuid?.(), statSync(dirname(spare)).uid];
    return stats.isDirectory() && owners.includes(stats.uid);
  } catch {
    return false;
  }
}

/** The stand-ins that have been made for a folder. */
export const spareFolders = (folder: string): string[] => candidatesFor(folder).filter(isTrusted);

/** Makes a stand-in for a folder that cannot be written. It lasts until the computer restarts. */
export function makeSpareFolder(folder: string): string | undefined {
  return candidatesFor(folder).find((spare) => {
    try {
      if (!isTrusted(spare)) mkdirSync(spare, { mode: 0o750 });
      accessSync(spare, constants.W_OK);
      return true;
    } catch {
      return false;
    }
  });
}
