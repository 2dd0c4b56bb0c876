import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The installed package, with the built-in units, profiles and examples. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Holds the default show, the user's library, the live state and the control socket. */
export function homeFolder(): string {
  const { TAPEHALL_HOME, XDG_DATA_HOME } = process.env;
  if (TAPEHALL_HOME) return resolve(TAPEHALL_HOME);
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'tapehall');
}
