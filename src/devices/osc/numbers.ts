import type { OscValue } from '../../shared/osc.js';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The finite number that an argument holds. Some senders write theirs as text. */
export function numberIn(argument: OscValue): number | undefined {
  const isWritten = typeof argument === 'string' && DECIMAL.test(argument.trim());
  const number = isWritten ? Number(argument) : argument;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}
