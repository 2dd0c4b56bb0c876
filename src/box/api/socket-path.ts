import { openSync } from 'node:fs';
import { join } from 'node:path';

const SOCKET_NAME = 'control.sock';
const LONGEST_SOCKET_PATH = 107;
const openHomes = new Map<string, number>();

/** A home too deep for a socket address is reached through a descriptor of the folder. */
export function socketPath(home: string): string {
  const path = join(home, SOCKET_NAME);
  if (Buffer.byteLength(path) <= LONGEST_SOCKET_PATH) return path;
  const descriptor = openHomes.get(home) ?? openSync(home, 'r');
  openHomes.set(home, descriptor);
  return `/proc/self/fd/${descriptor}/${SOCKET_NAME}`;
}
