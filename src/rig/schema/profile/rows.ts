import { UserError } from '../../../shared/errors.js';
import { fold, quote } from '../../../shared/names.js';
import type { Field } from '../../reading/field.js';
import type { Text } from '../../reading/tree.js';

export const MOST_ELEMENTS = 4096;
export const PLACEHOLDER = '{n}';

/** Reads `7`, `16..23`, or a list of those. */
export function readSeries(field: Field, min: number, max: number): number[] {
  const numbers = field.list().flatMap((item) => {
    const match = /^(\d+)\s*\.\.\s*(\d+)$/.exec(item.text());
    if (!match) return [item.integer(min, max)];
    const [from, to] = [Number(match[1]), Number(match[2])];
    if (Math.min(from, to) < min || Math.max(from, to) > max) {
      item.fail(`${item.label} must stay within ${min}..${max}.`);
    }
    const direction = Math.sign(to - from);
    return Array.from({ length: Math.abs(to - from) + 1 }, (_, index) => from + index * direction);
  });
  return numbers.length > 0 ? numbers : field.fail(`${field.label} is empty.`, 'Give a number.');
}

/** The names of a row: `fader{n}` is `fader1`, `fader2` and so on. */
export function rowNames(name: Text, count: number, first = 1): string[] {
  const refuse = (problem: string, fix: string) =>
    new UserError(`${quote(name.text)} ${problem}.`, fix, name.place);
  if (!/^[\p{L}\p{M}\p{N}_.-]+$/u.test(name.text.replace(/\{(n|id)\}/, '1'))) {
    throw refuse('cannot be a name', 'Use letters, digits, dots, - and _.');
  }
  if (count > 1 && !name.text.includes(PLACEHOLDER)) {
    throw refuse(`stands for ${count} elements`, `Put ${PLACEHOLDER} where their number goes.`);
  }
  return Array.from({ length: count }, (_, index) =>
    name.text.replace(PLACEHOLDER, String(first + index)),
  );
}

/** Reads a profile's `elements`, each entry being one element or a row of them. */
export function readRows<T extends { readonly name: string }>(
  field: Field,
  readRow: (name: Text, row: Field) => T[],
): T[] {
  const elements = new Map<string, T>();
  for (const [name, row] of field.entries()) {
    for (const element of readRow(name, row)) {
      if (elements.has(fold(element.name))) row.fail(`Two elements are named ${element.name}.`);
      elements.set(fold(element.name), element);
    }
    if (elements.size > MOST_ELEMENTS) row.fail(`A profile has at most ${MOST_ELEMENTS} elements.`);
  }
  return [...elements.values()];
}

/** A row, then the same again for each of its `banks`, under the bank's name: `b.knob{n}`. */
export function withBanks<T>(
  name: Text,
  banks: Field | undefined,
  readBank: (name: Text, bank?: Field) => T[],
): T[] {
  const others = (banks?.entries() ?? []).flatMap(([prefix, bank]) =>
    readBank({ ...name, text: `${prefix.text}.${name.text}` }, bank),
  );
  return [...readBank(name), ...others];
}
