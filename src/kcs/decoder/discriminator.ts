import type { Mode } from '../modes.js';
import type { CleanSound } from './sound/clean-sound.js';
import { ToneSums } from './sound/tone-sums.js';

/** Weighing a bit takes as long as loading this many samples. */
const WEIGHING = 5;
/** Tones closer than this, in cycles a bit, cannot be told apart by their strengths. */
const NARROW = 0.75;

export const isNarrow = ({ baud, zero, one }: Mode) => Math.abs(one - zero) < NARROW * baud;

/** Weighs the two tones over any one bit of a short stretch of tape. Times are in seconds. */
export class Discriminator {
  /** After `weigh`: the amplitude that speaks for a one, and for a zero. */
  one = 0;
  zero = 0;
  /** What it has cost so far, in samples loaded. */
  work = 0;
  readonly isNarrow: boolean;
  private readonly ones = new ToneSums();
  private readonly zeros = new ToneSums();
  private readonly middle = new ToneSums();
  private space = new Float32Array(0);
  private samples = this.space;
  private origin = 0;
  private speed = 1;

  constructor(
    private readonly sound: CleanSound,
    private readonly mode: Mode,
  ) {
    this.isNarrow = isNarrow(mode);
  }

  load(from: number, to: number, speed: number): void {
    const { sound, mode } = this;
    // Narrow tones are weighed by windows around a bit's two ends.
    const beyond = this.isNarrow ? 0.8 / (mode.baud * speed) : 0;
    this.origin = Math.floor((from - beyond) * sound.rate);
    this.speed = speed;
    const length = Math.ceil((to + beyond) * sound.rate) - this.origin + 2;
    if (this.space.length < length) this.space = new Float32Array(2 * length);
    this.samples = this.space.subarray(0, length);
    sound.read(this.origin, this.samples);
    this.work += length;
    this.ones.load(this.samples, (mode.one * speed) / sound.rate);
    if (this.isNarrow)
      this.middle.load(this.samples, (((mode.one + mode.zero) / 2) * speed) / sound.rate);
    else this.zeros.load(this.samples, (mode.zero * speed) / sound.rate);
  }

  weigh(start: number, seconds: number): void {
    const from = this.placeOf(start);
    const length = seconds * this.sound.rate;
    this.work += WEIGHING;
    if (this.isNarrow) this.weighByPhase(from, length);
    else {
      this.one = (this.ones.between(from, from + length) * 2) / length;
      this.zero = (this.zeros.between(from, from + length) * 2) / length;
    }
  }

  /** Two notes that beat turn the phase as narrow tones do, but their loudness swings as well. */
  steadiness(start: number, seconds: number, bits: number): number {
    if (!this.isNarrow) return 1;
    const length = seconds * this.sound.rate;
    let [sum, squares] = [0, 0];
    for (let half = 0; half < 2 * bits; half++) {
      const { re, im } = this.middleAt(this.placeOf(start) + (half * length) / 2, length);
      sum += re ** 2 + im ** 2;
      squares += (re ** 2 + im ** 2) ** 2;
    }
    return sum ** 2 / (2 * bits * squares);
  }

  /** The squared amplitude of a sine as loud as all that is there. */
  power(from: number, to: number): number {
    let sum = 0;
    const [first, last] = [Math.round(this.placeOf(from)), Math.round(this.placeOf(to))];
    for (let index = first; index < last; index++) sum += (this.samples[index] ?? 0) ** 2;
    return (2 * sum) / (last - first);
  }

  /** How much faster the tape runs than was assumed, from how far a tone turns between equal bits. */
  speedError(
    start: number,
    seconds: number,
    bits: readonly number[],
    shares: readonly [zero: number, one: number],
  ): { error: number; weight: number } {
    const length = seconds * this.sound.rate;
    let [sum, weight] = [0, 0];
    for (const bit of this.isNarrow ? [1] : [0, 1]) {
      const sums = bit ? this.ones : this.zeros;
      let [re, im, pairs] = [0, 0, 0];
      for (let index = 1; index < bits.length; index++) {
        if (bits[index] !== bit || bits[index - 1] !== bit) continue;
        const border = this.placeOf(start) + index * length;
        sums.between(border - length, border);
        const [beforeRe, beforeIm] = [sums.re, sums.im];
        sums.between(border, border + length);
        re += sums.re * beforeRe + sums.im * beforeIm;
        im += sums.im * beforeRe - sums.re * beforeIm;
        pairs++;
      }
      const radians = 2 * Math.PI * (bit ? this.mode.one : this.mode.zero) * this.speed * seconds;
      if (!this.isNarrow) pairs *= shares[bit] ?? 1;
      sum += Math.atan2(im, re) * radians * pairs;
      weight += radians ** 2 * pairs;
    }
    return { error: weight > 0 ? sum / weight : 0, weight };
  }

  private placeOf(time: number): number {
    return time * this.sound.rate - this.origin;
  }

  /** Two overlapping windows of this width cancel the mirror image of the signal. */
  private middleAt(place: number, length: number): { re: number; im: number } {
    const { mode, middle } = this;
    const width = Math.min(length, (length * mode.baud) / (mode.one + mode.zero));
    middle.between(place - 0.75 * width, place + 0.25 * width);
    const { re, im } = middle;
    middle.between(place - 0.25 * width, place + 0.75 * width);
    return { re: (re + middle.re) / width, im: (im + middle.im) / width };
  }

  /** Against the tone midway between the two, a one turns the phase one way and a zero the other. */
  private weighByPhase(from: number, length: number): void {
    const { mode } = this;
    const a = this.middleAt(from, length);
    const b = this.middleAt(from + length, length);
    const size = Math.sqrt(Math.sqrt((a.re ** 2 + a.im ** 2) * (b.re ** 2 + b.im ** 2)));
    const fullTurn = Math.sin(Math.min(0.5, Math.abs(mode.one - mode.zero) / mode.baud) * Math.PI);
    const turn =
      ((b.im * a.re - b.re * a.im) / (size ** 2 * fullTurn) || 0) * Math.sign(mode.one - mode.zero);
    const lean = Math.max(-1, Math.min(1, turn));
    this.one = (size * (1 + lean)) / 2;
    this.zero = (size * (1 - lean)) / 2;
  }
}
