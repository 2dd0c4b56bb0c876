import { highTone, lowTone, SPEEDS, type Mode } from '../../modes.js';

/** One lane's power, by frequency. */
export class Powers {
  constructor(
    readonly bins: Float64Array,
    readonly hertzPerBin: number,
  ) {}

  near(hertz: number): number {
    const place = hertz / this.hertzPerBin;
    let sum = 0;
    for (let bin = Math.ceil(place - 2); bin < place + 2; bin++)
      sum += (this.bins[bin] ?? 0) * (1 - ((bin - place) / 2) ** 2);
    return sum;
  }

  /** The one's tone counts for more: a leader must not be taken for the other tone at another speed. */
  atTones({ zero, one }: Mode, speed: number): number {
    return this.near(one * speed) + 0.8 * this.near(zero * speed);
  }

  between(low: number, high: number): Float64Array {
    return this.bins.subarray(
      Math.ceil(low / this.hertzPerBin),
      Math.ceil(high / this.hertzPerBin),
    );
  }

  /** The share of a mode's range that is at its tones, even if wow smears them. */
  shareAt(mode: Mode, speed: number): number {
    const around = (tone: number) => {
      const reach = Math.max(2 * this.hertzPerBin, 0.035 * tone * speed);
      return total(this.between(tone * speed - reach, tone * speed + reach));
    };
    return Math.min(1, (around(mode.one) + 0.8 * around(mode.zero)) / total(this.rangeOf(mode)));
  }

  /** Where a mode's tones may be. */
  rangeOf(mode: Mode): Float64Array {
    return this.between(0.7 * lowTone(mode), 1.35 * highTone(mode));
  }

  /** The speed from `slowest` to `fastest` at which a mode's tones are strongest. */
  bestSpeed(mode: Mode, slowest: number, fastest: number): { speed: number; power: number } {
    let best = { speed: 1, power: 0 };
    const step = (0.25 * this.hertzPerBin) / highTone(mode);
    const last = Math.min(fastest, SPEEDS[1]);
    for (let speed = Math.max(slowest, SPEEDS[0]); speed <= last; speed += step) {
      const power = this.atTones(mode, speed);
      if (power > best.power) best = { speed, power };
    }
    return best;
  }
}

export function total(bins: Float64Array): number {
  let sum = 1e-30;
  for (const power of bins) sum += power;
  return sum;
}
