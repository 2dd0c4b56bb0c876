import { findRig } from '../../rig/show.js';
import type { Log } from '../../shared/log.js';
import { homeFolder } from '../../shared/paths.js';
import { Box } from '../box.js';
import { loadRig } from '../resolve/rig.js';

/** Starts a box in this process, and resolves once it answers controls. */
export async function startBox(
  path: string | undefined,
  log: Log,
): Promise<Pick<Box, 'status' | 'stop'>> {
  const home = homeFolder();
  const box = new Box(await loadRig(findRig(path, home), home), home, log);
  await box.start();
  return box;
}
