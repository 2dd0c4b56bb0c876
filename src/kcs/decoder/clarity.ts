import type { Amplitudes, Balance } from './balance.js';

/** Noise alone has a contrast of about 0.3, and a clean tape nearly 1. */
const LEAST_CONTRAST = 0.4;

/** A bit with more contrast than this is beyond doubt. */
export const FIRM = 0.4;

/** How much a stretch of sound is like the bits that were read from it. */
export interface Clarity {
  /** It sounds like the signal: one tone at a time, at a steady level. */
  readonly isClear: boolean;
  readonly contrast: number;
  /** That of its worst bit. */
  readonly leastContrast: number;
  /** The losing side's power over the winning one's. */
  readonly noise: number;
  /** The mean power of the tones that were read. */
  readonly tonePower: number;
}

export function clarityOf(
  [zeros, ones]: Amplitudes,
  bits: readonly number[],
  balance: Balance,
  isNarrow: boolean,
): Clarity {
  const sums = { win: 0, lose: 0, winPower: 0, losePower: 0, tonePower: 0, one: 0, ones: 0 };
  let leastContrast = 1;
  for (let slot = 0; slot < bits.length; slot++) {
    const value = bits[slot] ?? 0;
    balance.even(zeros[slot] ?? 0, ones[slot] ?? 0);
    const win = value ? balance.one : balance.zero;
    const lose = value ? balance.zero : balance.one;
    leastContrast = Math.min(leastContrast, (win - lose) / (win + lose) || 0);
    sums.win += win;
    sums.lose += lose;
    sums.winPower += win ** 2;
    sums.losePower += lose ** 2;
    sums.tonePower += ((value ? ones : zeros)[slot] ?? 0) ** 2;
    sums.one += value * win;
    sums.ones += value;
  }
  const spaces = bits.length - sums.ones;
  const [one, zero] = [sums.one / sums.ones, (sums.win - sums.one) / spaces];
  // Any sound turns the phase somewhat, so there the losing side is counted twice over.
  const blur = ((isNarrow ? 4 : 2) * sums.lose) / (sums.win + sums.lose);
  const contrast = 1 - blur || Number(sums.win > 0);
  // Against what each tone would have at one level, since the two may differ.
  const evenness = ((sums.one ** 2 / sums.ones || 0) + (zero ** 2 * spaces || 0)) / sums.winPower;
  const isBalanced = !(one > 6 * zero || zero > 6 * one);
  return {
    isClear: contrast > LEAST_CONTRAST && evenness > 0.85 && isBalanced,
    contrast,
    leastContrast,
    noise: sums.losePower / sums.winPower,
    tonePower: sums.tonePower / bits.length,
  };
}
