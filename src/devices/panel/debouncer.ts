/** Believes a switch's first edge at once, and then nothing until the bounce is over. */
export class Debouncer {
  private deafUntil = -Infinity;
  private lastSeen: number;

  constructor(
    private readonly deafMs: number,
    public level: number,
  ) {
    this.lastSeen = level;
  }

  /** The levels that it changes to. There are two if a change was missed while it was deaf. */
  take(level: number, time: number): number[] {
    const changes: number[] = [];
    if (time >= this.deafUntil && this.lastSeen !== this.level) changes.push(this.lastSeen);
    if (time >= this.deafUntil && level !== this.lastSeen) {
      changes.push(level);
      this.deafUntil = time + this.deafMs;
    }
    this.lastSeen = level;
    this.level = changes.at(-1) ?? this.level;
    return changes;
  }
}
