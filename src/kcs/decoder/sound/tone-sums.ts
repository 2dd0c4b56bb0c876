/** Running sums of a stretch of sound against one tone, so that any part's correlation costs the same. */
export class ToneSums {
  /** The result of the last `between`. */
  re = 0;
  im = 0;
  private sums = new Float64Array(0);

  load(samples: Float32Array, cyclesPerSample: number): void {
    if (this.sums.length < 2 * samples.length + 4)
      this.sums = new Float64Array(3 * samples.length + 4);
    const { sums } = this;
    const turn = 2 * Math.PI * cyclesPerSample;
    const twice = 2 * Math.cos(turn);
    // Each cosine and sine follows from the two before it.
    let cosine = 1;
    let sine = 0;
    let lastCosine = twice / 2;
    let lastSine = -Math.sin(turn);
    let sumRe = 0;
    let sumIm = 0;
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index] ?? 0;
      sums[2 * index + 2] = sumRe += sample * cosine;
      sums[2 * index + 3] = sumIm -= sample * sine;
      const nextCosine = twice * cosine - lastCosine;
      const nextSine = twice * sine - lastSine;
      lastCosine = cosine;
      lastSine = sine;
      cosine = nextCosine;
      sine = nextSine;
    }
  }

  /** The strength of the tone between two places, which need not be whole samples. */
  between(from: number, to: number): number {
    const { sums } = this;
    const a = (from | 0) * 2;
    const b = (to | 0) * 2;
    const late = from - a / 2;
    const long = to - b / 2;
    this.re =
      (sums[b] ?? 0) * (1 - long) +
      (sums[b + 2] ?? 0) * long -
      (sums[a] ?? 0) * (1 - late) -
      (sums[a + 2] ?? 0) * late;
    this.im =
      (sums[b + 1] ?? 0) * (1 - long) +
      (sums[b + 3] ?? 0) * long -
      (sums[a + 1] ?? 0) * (1 - late) -
      (sums[a + 3] ?? 0) * late;
    return Math.sqrt(this.re * this.re + this.im * this.im);
  }
}
