export type Log = (message: string) => void;

const QUIET_MS = 10_000;

const [MOST_LINES, LONGEST_LINE] = [200, 1000];

/** Passes messages on, and keeps the last of them for a bug report. */
export class RecentLog {
  readonly lines: string[] = [];

  constructor(private readonly passOn: Log) {}

  readonly log: Log = (message) => {
    this.lines.push(`${new Date().toISOString()} ${message.slice(0, LONGEST_LINE)}`);
    if (this.lines.length > MOST_LINES) this.lines.shift();
    this.passOn(message);
  };
}

/**
 * For faults that a device can repeat at any rate: one line in ten seconds, or `most` different
 * ones, off the knob path.
 */
export function sparing(log: Log, most = 1): Log {
  const said = new Set<string>();
  let since = -Infinity;
  return (message) => {
    if (performance.now() - since >= QUIET_MS) {
      said.clear();
      since = performance.now();
    }
    if (said.size >= most || said.has(message)) return;
    said.add(message);
    setImmediate(log, message);
  };
}
