import { UserError } from './errors.js';
import { quote } from './names.js';

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export const powerDecibels = (ratio: number) => 10 * Math.log10(ratio);

const LEADING_NUMBER = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?)\s*(.*)$/is;
const COMMA_BEFORE_THREE_DIGITS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Reads the number that `text` starts with, as people type it, and returns what follows. */
export function leadingNumber(text: string): { number: number; rest: string } | undefined {
  const match = LEADING_NUMBER.exec(text.trim().replace(/^[−–]/, '-'));
  if (!match) return undefined;
  const [, digits = '', rest = ''] = match;
  if (COMMA_BEFORE_THREE_DIGITS.test(digits)) {
    throw new UserError(
      `The comma in ${quote(text)} could mark thousands or decimals.`,
      `Write ${digits.replace(',', '')} or ${digits.replace(',', '.')}.`,
    );
  }
  const number = Number(digits.replace(',', '.'));
  return Number.isFinite(number) ? { number, rest } : undefined;
}

/** Drops the noise of binary fractions, so that 0.30000000000000004 is shown and stored as 0.3. */
export function tidy(value: number, digits = 10): number {
  return Number(value.toPrecision(digits));
}
