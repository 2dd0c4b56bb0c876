import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package, with its units, profiles and examples. This file is two folders deep, built or not. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A file that the build makes, such as the program of another thread or process. */
export const builtFile = (name: string): string => join(PACKAGE_ROOT, 'dist', name);

/** Holds the default show, the user's library, the live state and the control socket. */
export function homeFolder(): string {
  const { TAPEHALL_HOME, XDG_DATA_HOME } = process.env;
  if (TAPEHALL_HOME) return resolve(TAPEHALL_HOME);
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'tapehall');
}
