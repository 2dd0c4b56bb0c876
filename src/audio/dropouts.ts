/** A burst of xruns is one dropout to the ear, so they are counted by the second. */
const BURST_MS = 1000;
const [MOST_BURSTS, WITHIN_MS] = [5, 60_000];
/** Loading the units may drop a few. */
const SETTLE_MS = 3000;

/** Tells a box that keeps dropping out from one that has done so once or twice. */
export class Dropouts {
  private bursts: number[] = [];
  private xruns: number | undefined;

  constructor(private readonly began: number) {}

  /** Takes the count of xruns so far. */
  areTooMany(xruns: number, time: number): boolean {
    const isNew = xruns > (this.xruns ?? xruns) && time - this.began > SETTLE_MS;
    this.xruns = xruns;
    this.bursts = this.bursts.filter((old) => time - old < WITHIN_MS);
    if (isNew && time - (this.bursts.at(-1) ?? -Infinity) >= BURST_MS) this.bursts.push(time);
    return this.bursts.length >= MOST_BURSTS;
  }
}
