import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A kernel attribute, or nothing if its device has gone. */
export function readAttribute(...path: string[]): string | undefined {
  try {
    return readFileSync(join(...path), 'utf8').trim();
  } catch {
    return undefined;
  }
}

/** The entries of a kernel folder that start with `prefix`, in numerical order. */
export function kernelEntries(folder: string, prefix: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => name.startsWith(prefix))
      .sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  } catch {
    return [];
  }
}

/** The USB socket in a device's sysfs path, such as `1-1.2`, and the folder of that USB device. */
export function usbSocketIn(path: string): { socket: string; folder: string } | undefined {
  const [, folder, socket] = /^(.*\/(\d+-[\d.]+))\/[^/]+:\d+\.\d+(?:\/|$)/.exec(path) ?? [];
  return folder && socket ? { socket, folder } : undefined;
}
