/**
 * Takes from each sample the mean of a triangle around it. Unlike a recursive filter, this leaves
 * the shape of a single cycle as it was. The sound comes `width - 1` samples late.
 */
export class RumbleFilter {
  private readonly past: Float64Array;
  private readonly means: Float64Array;
  private place = 0;

  constructor(private readonly width: number) {
    this.past = new Float64Array(width);
    this.means = new Float64Array(width);
  }

  filter(samples: Float32Array): void {
    const { past, means, width } = this;
    let { place } = this;
    // Added up afresh, so that no rounding builds up.
    let sum = past.reduce((all, one) => all + one);
    let sumOfMeans = means.reduce((all, one) => all + one);
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index] ?? 0;
      sum += sample - (past[place] ?? 0);
      sumOfMeans += sum - (means[place] ?? 0);
      past[place] = sample;
      means[place] = sum;
      if (++place === width) place = 0;
      samples[index] = (past[place] ?? 0) - sumOfMeans / (width * width);
    }
    this.place = place;
  }
}
