import { UserError } from '../shared/errors.js';
import { findName, quote, requireEntry } from '../shared/names.js';

/** A baud rate and two tones, in Hz. */
export interface Mode {
  readonly baud: number;
  readonly zero: number;
  readonly one: number;
}

export const KCS_300: Mode = { baud: 300, zero: 1200, one: 2400 };

/** How slow and how fast a tape may run. */
export const SPEEDS: readonly [number, number] = [0.78, 1.26];

/** Slowest first: a signal that reads as well in two modes is taken to be in the slower. */
export const MODES = new Map<string, Mode>([
  ['kcs-300', KCS_300],
  ['kcs-600', { ...KCS_300, baud: 600 }],
  ['kcs-1200', { ...KCS_300, baud: 1200 }],
  ['cuts-1200', { baud: 1200, zero: 600, one: 1200 }],
  ['msx-2400', { baud: 2400, zero: 2400, one: 4800 }],
]);

/** A standard mode's name, or `BAUD:ZERO/ONE`. */
export function modeName({ baud, zero, one }: Mode): string {
  const isSame = (mode: Mode) => mode.baud === baud && mode.zero === zero && mode.one === one;
  return [...MODES].find(([, mode]) => isSame(mode))?.[0] ?? `${baud}:${zero}/${one}`;
}

export const isStandard = (mode: Mode) => findName(modeName(mode), MODES.keys()) !== undefined;

export function parseMode(text: string): Mode {
  if (!/^\d/.test(text)) return requireEntry('mode', text, MODES);
  const [baud = NaN, zero = KCS_300.zero, one = KCS_300.one, ...more] = text
    .split(/[:/,@]/)
    .map(Number);
  if (more.length > 0) throw new UserError(`${quote(text)} is not a mode.`, 'Write BAUD:ZERO/ONE.');
  return checkMode({ baud, zero, one });
}

export function checkMode(mode: Mode): Mode {
  const { baud, zero, one } = mode;
  const isTone = (tone: number) => tone >= 20 && tone <= 12_000;
  if (baud >= 1 && baud <= 4800 && isTone(zero) && isTone(one) && zero !== one) return mode;
  const fix = 'Give 1 to 4800 baud, and two different tones from 20 to 12000 Hz: 1200:2400/4800.';
  throw new UserError(`${quote(modeName(mode))} is not a mode.`, fix);
}

export const lowTone = ({ zero, one }: Mode) => Math.min(zero, one);
export const highTone = ({ zero, one }: Mode) => Math.max(zero, one);

export const canCarry = (mode: Mode, rate: number) => highTone(mode) * 2.2 <= rate;

export function checkRate(mode: Mode, rate: number): void {
  if (canCarry(mode, rate)) return;
  throw new UserError(
    `A rate of ${rate} Hz cannot carry a tone of ${highTone(mode)} Hz.`,
    'Use a higher one.',
  );
}
