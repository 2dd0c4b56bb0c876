import { execFileSync } from 'node:child_process';
import { closeSync, openSync, renameSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './files.js';

export const [SYN, KEY, REL, ABS] = [0, 1, 2, 3];

export function inputEvent(type: number, code: number, value: number) {
  const bytes = Buffer.alloc(process.arch.endsWith('64') ? 24 : 16);
  bytes.writeUInt16LE(type, bytes.length - 8);
  bytes.writeUInt16LE(code, bytes.length - 6);
  bytes.writeInt32LE(value, bytes.length - 4);
  return bytes;
}

/** A FIFO in the place of an input device: it carries events, but answers no ioctl. */
export function inputFifo() {
  const path = join(tempFolder(), 'event0');
  execFileSync('mkfifo', [`${path}.out`]);
  let fd: number;
  return {
    path,
    plug() {
      fd = openSync(`${path}.out`, 'r+');
      renameSync(`${path}.out`, path);
    },
    write: (...parts: Buffer[]) => writeSync(fd, Buffer.concat(parts)),
    unplug() {
      renameSync(path, `${path}.out`);
      closeSync(fd);
    },
  };
}
