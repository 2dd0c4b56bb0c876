import { InvalidArgumentError } from 'commander';

export type Assignment = readonly [name: string, value: string];

export function numberFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    const number = text.trim() === '' ? NaN : Number(text);
    if (number >= min && number <= max) return number;
    throw new InvalidArgumentError(`Give a number from ${min} to ${max}.`);
  };
}

/** For an option that is given many times, as NAME=VALUE. */
export function addAssignment(text: string, earlier: readonly Assignment[] = []): Assignment[] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('It needs an = between the two parts.');
  return [...earlier, [text.slice(0, equals), text.slice(equals + 1)]];
}
