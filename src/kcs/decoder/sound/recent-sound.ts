/** The last few seconds of one channel. Places count in samples from the very start. */
export class RecentSound {
  end: number;
  private samples = new Float32Array(0);

  constructor(
    readonly rate: number,
    private start = 0,
  ) {
    this.end = start;
  }

  /** Adds room to be filled. What lies before `needed` may be dropped for it. */
  grow(added: number, needed: number): Float32Array {
    if (this.end - this.start + added > this.samples.length) {
      const start = Math.max(this.start, Math.min(this.end, Math.floor(needed)));
      const size = this.end - start + added;
      const old = this.samples;
      if (size * 2 > old.length) this.samples = new Float32Array(size * 3);
      this.samples.set(old.subarray(start - this.start, this.end - this.start));
      this.start = start;
    }
    this.end += added;
    return this.samples.subarray(this.end - added - this.start, this.end - this.start);
  }

  /** Outside what it holds there is silence. */
  read(from: number, into: Float32Array): void {
    const offset = from - this.start;
    const [begin, stop] = [Math.max(0, -offset), Math.min(into.length, this.end - from)];
    if (begin > 0 || stop < into.length) into.fill(0);
    if (stop > begin) into.set(this.samples.subarray(offset + begin, offset + stop), begin);
  }
}
