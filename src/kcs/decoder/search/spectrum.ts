import FFT from 'fft.js';
import type { Band, Lane } from '../sound/front-end.js';

/** Bits in a window. More would tell a tone from noise better, but smear it under wow. */
const WINDOW_BITS = 10;
const WINDOWS = 4;

/** The power in each bin, for the left, the right, and the product of the two. */
type Powers = readonly [Float64Array, Float64Array, Float64Array];

/** The spectrum of a stride of sound, and of that stride's first window. */
export class Spectrum {
  constructor(
    readonly hertzPerBin: number,
    private readonly whole: Powers,
    private readonly first: Powers,
  ) {}

  of(lane: Lane): Float64Array {
    return mix(this.whole, lane);
  }

  atStartOf(lane: Lane): Float64Array {
    return mix(this.first, lane);
  }
}

function mix([left, right, both]: Powers, [a, b]: Lane): Float64Array {
  if (a * b === 0) return a ? left : right;
  const mixed = new Float64Array(left.length);
  for (let bin = 0; bin < mixed.length; bin++)
    mixed[bin] = Math.max(0, (left[bin] ?? 0) + (right[bin] ?? 0) + 2 * a * b * (both[bin] ?? 0));
  return mixed;
}

/** Takes the spectra of a band. Times are in seconds. */
export class Analyser {
  readonly stride: number;
  readonly window: number;
  private readonly rate: number;
  private readonly fft: FFT;
  private readonly shape: Float32Array;
  private readonly samples: Float32Array;
  private readonly bins: Float64Array[];

  constructor(
    private readonly band: Band,
    baud: number,
  ) {
    const rate = (this.rate = band[0].rate);
    const wanted = (WINDOW_BITS * rate) / baud;
    const size = 2 ** Math.min(13, Math.max(7, Math.ceil(Math.log2(wanted))));
    this.window = size / rate;
    this.stride = (WINDOWS * Math.max(size, wanted)) / rate;
    this.fft = new FFT(size);
    this.samples = new Float32Array(size);
    this.shape = this.samples.map((_, index) => Math.sin((Math.PI * (index + 0.5)) / size));
    this.bins = band.map(() => new Float64Array(2 * size));
  }

  at(time: number, windows = WINDOWS): Spectrum {
    const empty = () => new Float64Array(this.samples.length / 2);
    const whole: Powers = [empty(), empty(), empty()];
    let first = whole;
    for (let window = 0; window < windows; window++) {
      if (window === 1) first = [whole[0].slice(), whole[1].slice(), whole[2].slice()];
      this.transform(Math.floor((time + (window * this.stride) / WINDOWS) * this.rate));
      this.addTo(whole);
    }
    return new Spectrum(1 / this.window, whole, first);
  }

  private transform(from: number): void {
    const { samples, shape } = this;
    this.bins.forEach((bins, channel) => {
      this.band[channel]?.read(from, samples);
      let mean = 0;
      for (let index = 0; index < samples.length; index++) mean += samples[index] ?? 0;
      mean /= samples.length;
      if (!(Math.abs(mean) < 1e12)) samples.fill((mean = 0));
      for (let index = 0; index < samples.length; index++)
        samples[index] = ((samples[index] ?? 0) - mean) * (shape[index] ?? 0);
      this.fft.realTransform(bins, samples);
    });
  }

  private addTo([left, right, both]: Powers): void {
    const [a = left, b] = this.bins;
    addProducts(left, a, a);
    if (!b) return;
    addProducts(right, b, b);
    addProducts(both, a, b);
  }
}

function addProducts(sums: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let bin = 0; bin < sums.length; bin++) {
    const product =
      (a[2 * bin] ?? 0) * (b[2 * bin] ?? 0) + (a[2 * bin + 1] ?? 0) * (b[2 * bin + 1] ?? 0);
    sums[bin] = (sums[bin] ?? 0) + product;
  }
}
