import { clamp, powerDecibels } from '../../shared/numbers.js';
import type { Mode } from '../modes.js';
import { isNarrow } from './discriminator.js';
import { ToneLevel, type Bit } from './tone-level.js';

/** As shares of a tone's power: how it strays from bit to bit, and what lingers after its end. */
const [FLUTTER, LINGERING] = [0.012, 0.003];
/** Noise under this share of a tone's power does not make it worth less than the other. */
const HARMLESS = 0.04;
/** How much of one tone's amplitude is heard as the other, if they are one cycle a bit apart. */
const LEAK = { inStep: 0.08, outOfStep: 0.25 };

/** The log odds that a tone has just dropped out. A tape loses its treble first. */
const FADING = { low: -5.5, high: -4.3 };

/** The amplitude of each tone in each bit of a stretch. */
export type Amplitudes = readonly [zeros: readonly number[], ones: readonly number[]];

/** A start for a signal of which only one tone is any use. */
export interface SoleTone {
  readonly bit: Bit;
  /** The tone's amplitude while it sounds, and while it does not. */
  readonly on: number;
  readonly off: number;
}

/** Close enough to the logarithm of the Bessel function I0. */
const logBessel = (x: number) => Math.sqrt(4 + x * x) - 2;

/**
 * Learns how loud and how noisy each tone is, and evens them out. As far as a tone is of no use,
 * the absence of the other stands in for it.
 */
export class Balance {
  /** After `even`: what speaks for a one and for a zero, each 1 on a clean tape. */
  one = 0;
  zero = 0;
  /** How far each tone is trusted, from 0 to 1. */
  readonly worths: [zero: number, one: number] = [1, 1];
  readonly tones = [new ToneLevel(), new ToneLevel()] as const;
  /** The same two, by their pitch. */
  readonly low: ToneLevel;
  readonly high: ToneLevel;
  private readonly scales: [zero: number, one: number] = [1, 1];
  /** The worths for finding the edges of bits, where more of one tone is heard as the other. */
  private readonly edgeWorths: [zero: number, one: number] = [1, 1];
  /** From 0 to 1: how close the tones are, for the baud rate. */
  private readonly closeness: number;
  private readonly fading: readonly [zero: number, one: number];

  constructor(
    private readonly mode: Mode,
    sole?: SoleTone,
  ) {
    const { baud, zero, one } = mode;
    this.closeness = Math.min(1, baud / Math.abs(one - zero)) ** 2;
    this.fading = zero < one ? [FADING.low, FADING.high] : [FADING.high, FADING.low];
    [this.low, this.high] = zero < one ? this.tones : [this.tones[1], this.tones[0]];
    if (!sole) return;
    Object.assign(this.tones[sole.bit], { on: sole.on ** 2, off: sole.off ** 2 });
    this.scales.fill(1 / sole.on);
    this.worths[sole.bit ? 0 : 1] = this.edgeWorths[sole.bit ? 0 : 1] = 0;
  }

  get isKnown(): boolean {
    return this.tones[0].on > 0 && this.tones[1].on > 0;
  }

  /** One tone does little to confirm the other. */
  get isLopsided(): boolean {
    return Math.min(...this.worths) < 0.5;
  }

  /** How many dB the high tone is under the low one. */
  get tilt(): number {
    return powerDecibels(this.low.power / this.high.power) || 0;
  }

  /** From 0 to 1: a tone by itself, with few cycles to a bit, has edges that are hard to place. */
  get smear(): number {
    return (1 - Math.min(...this.edgeWorths)) * this.closeness;
  }

  /** Each tone's power against the stronger one's. */
  get shares(): readonly [zero: number, one: number] {
    const [{ power: zero }, { power: one }] = this.tones;
    return this.isKnown
      ? [zero >= one ? 1 : zero / one, one >= zero ? 1 : one / zero]
      : this.worths;
  }

  /** Energy in a bit over the noise's density, in dB, of the tones as far as they are used. */
  get quality(): number {
    const { worths } = this;
    const [zero, one] = this.tones;
    const sum = (of: 'power' | 'off') => worths[0] * zero[of] + worths[1] * one[of];
    return powerDecibels(clamp(sum('power') / sum('off') || 1, 1, 1e4));
  }

  /** Positive for a one. */
  even(zero: number, one: number, worths = this.worths): number {
    const { scales } = this;
    const low = zero * scales[0];
    const high = one * scales[1];
    this.zero = worths[0] * low + (1 - worths[0]) * Math.max(0, 1 - high);
    this.one = worths[1] * high + (1 - worths[1]) * Math.max(0, 1 - low);
    return this.one - this.zero;
  }

  /** The same, for a bit that may be out of step. */
  lean(zero: number, one: number): number {
    return this.even(zero, one, this.edgeWorths);
  }

  /** For each bit, the natural logarithm of the odds on a one. */
  oddsOf([zeros, ones]: Amplitudes): number[] {
    if (!this.isKnown) return zeros.map((zero, slot) => this.even(zero, ones[slot] ?? 0));
    // Where the whole sound is turned down, so is its noise.
    const lesser = zeros.reduce((sum, zero, slot) => sum + Math.min(zero, ones[slot] ?? 0) ** 2, 0);
    const most = (6 * lesser) / zeros.length + 1e-30;
    const [forZero, forOne] = [this.evidence(0, most), this.evidence(1, most)];
    const { scales } = this;
    return zeros.map((zero, slot) => {
      const one = ones[slot] ?? 0;
      const [low, high] = [(zero * scales[0]) ** 2 + 1e-12, (one * scales[1]) ** 2 + 1e-12];
      return forOne(one, high / (low + high)) - forZero(zero, low / (low + high));
    });
  }

  learn(amplitudes: Amplitudes, bits: readonly number[]): void {
    const { tones, scales, worths } = this;
    tones[0].learn(amplitudes[0], bits, 0);
    tones[1].learn(amplitudes[1], bits, 1);
    if (!this.isKnown) {
      const scale = 1 / Math.sqrt(tones[0].on + tones[1].on);
      if (scale < Infinity && worths[0] === worths[1]) scales.fill(scale);
      return;
    }
    scales[0] = 1 / Math.sqrt(tones[0].on);
    scales[1] = 1 / Math.sqrt(tones[1].on);
    // Narrow tones are told by one phase, and not each by itself.
    if (isNarrow(this.mode)) return;
    this.weigh(worths, LEAK.inStep, 2.5);
    this.weigh(this.edgeWorths, LEAK.outOfStep, 1.7);
  }

  /**
   * If the levels are not as learned, the tone that by itself spells a frame beyond doubt. It takes
   * the next start bit too, or any frame that silence cuts short would do.
   */
  soleToneAfterChange(amplitudes: Amplitudes): SoleTone | undefined {
    const peaks = amplitudes.map((tone) => Math.max(...tone));
    const isChanged = (bit: Bit) =>
      this.worths[bit] > 0.3 && Math.abs(Math.log(this.scales[bit] * (peaks[bit] ?? 0))) > 0.6;
    if (!isChanged(0) && !isChanged(1)) return undefined;
    const isFirm = (zero: number, slot: number) =>
      Math.abs(this.even(zero, amplitudes[1][slot] ?? 0)) > 0.5 * (this.one + this.zero);
    if (amplitudes[0].every(isFirm)) return undefined;
    const margin = (bit: Bit) => (peaks[bit] ?? 0) ** 2 / this.noise(bit);
    const bit = margin(1) > margin(0) ? 1 : 0;
    const [tone, on = 0] = [amplitudes[bit], peaks[bit]];
    const isOn = (slot: number) => (tone.at(slot) ?? 0) > on / 2;
    const isFramed = isOn(0) === (bit === 0) && isOn(-2) === (bit === 1) && isOn(-1) === isOn(0);
    const isCrisp = tone.every((amplitude) => Math.abs(amplitude / on - 0.47) > 0.15);
    const off = Math.sqrt(this.tones[bit].off);
    const least = Math.max(4.5 * off, 1.5 * Math.sqrt(this.noise(bit, LEAK.outOfStep)));
    return isFramed && isCrisp && on > least ? { bit, on: 0.9 * on, off } : undefined;
  }

  /** How likely an amplitude is with the tone (a Rice distribution), against without (Rayleigh). */
  private evidence(bit: Bit, mostNoise: number): (amplitude: number, share: number) => number {
    const { power } = this.tones[bit];
    const backing = this.worths[bit ? 0 : 1];
    const usual = this.noise(bit, LEAK.inStep, 1.03 - backing * this.worths[bit]);
    const noise = backing < 1 ? usual : Math.min(usual, mostNoise);
    const spread = usual + FLUTTER * power;
    const [slope, width] = [(2 * Math.sqrt(power)) / spread, Math.log(spread / noise)];
    const fading = backing < 1 ? -Infinity : this.fading[bit];
    return (amplitude, share) => {
      const height = amplitude ** 2 / noise;
      const fit = logBessel(slope * amplitude) - (amplitude ** 2 + power) / spread;
      const [sounding, faded] = [height + fit - width, fading + Math.max(0, height - 3.5)];
      return sounding > faded ? sounding : Math.max(sounding, faded + Math.log(share + 0.02));
    };
  }

  /** With a share of what an error in the timing would add. */
  private noise(bit: Bit, leak = LEAK.inStep, share = 1): number {
    const [tone, other] = [this.tones[bit], this.tones[bit ? 0 : 1]];
    const smear = LINGERING * tone.power + this.closeness * leak ** 2 * other.power;
    return Math.max(tone.off || other.off, share * smear);
  }

  /** A tone counts in full until the other stands `tolerance` times further out of its noise. */
  private weigh(worths: [zero: number, one: number], leak: number, tolerance: number): void {
    const [{ power: zero }, { power: one }] = this.tones;
    const low = zero / (this.noise(0, leak) + HARMLESS * zero);
    const high = one / (this.noise(1, leak) + HARMLESS * one);
    worths[0] = tolerance * low >= high ? 1 : (tolerance * low) / high;
    worths[1] = tolerance * high >= low ? 1 : (tolerance * high) / low;
  }
}
