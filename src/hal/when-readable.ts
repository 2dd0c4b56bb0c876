import { readSync } from 'node:fs';
import { codeOf } from '../shared/errors.js';

export interface Poller {
  once(event: 'readable', callback: (error: Error | null) => void): unknown;
}

/**
 * Reads a non-blocking descriptor once it has something; throws when it has hung up. It keeps out
 * of the thread pool, where a read would hold a thread or queue behind disk writes.
 */
export async function readWhenReady(fd: number, poller: Poller, into: Buffer): Promise<number> {
  for (;;) {
    await new Promise<void>((resolve, reject) => {
      poller.once('readable', (error) => (error ? reject(error) : resolve()));
    });
    try {
      const length = readSync(fd, into, 0, into.length, null);
      if (length === 0) throw new Error('hung up');
      return length;
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
    }
  }
}
