export type Log = (message: string) => void;

const QUIET_MS = 10_000;

/** For faults that a device can repeat at any rate: one line in ten seconds, off the knob path. */
export function sparing(log: Log): Log {
  let last = -Infinity;
  return (message) => {
    if (performance.now() - last < QUIET_MS) return;
    last = performance.now();
    setImmediate(log, message);
  };
}
