import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';

const [NICER, NICEST] = [10, 19];

/** Has a thread give way to the main one, which carries the knobs. By default, the caller. */
export function lowerThread(thread = 0): void {
  try {
    setPriority(thread, Math.min(NICEST, getPriority(process.pid) + NICER));
  } catch {
    // It has ended, or is lower already.
  }
}

/** Node's own threads compile code and write files. */
export function lowerHelperThreads(): void {
  for (const thread of readdirSync('/proc/self/task').map(Number))
    if (thread !== process.pid) lowerThread(thread);
}
