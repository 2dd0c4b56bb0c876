import { reportReady } from '../../hal/systemd.js';
import { findRig } from '../../rig/show.js';
import type { Log } from '../../shared/log.js';
import { homeFolder } from '../../shared/paths.js';
import { Box } from '../box.js';
import { RigKeeper } from '../rig-keeper.js';

/** Starts a box in this process, and resolves once it answers controls. */
export async function startBox(
  path: string | undefined,
  log: Log,
): Promise<Pick<Box, 'status' | 'stop'>> {
  const home = homeFolder();
  const keeper = new RigKeeper(findRig(path, home), home, log);
  const box = new Box(await keeper.firstRig(), keeper, home, log);
  await box.start();
  await reportReady();
  return box;
}
