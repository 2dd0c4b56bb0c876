import type { Takeover } from '../../mapping/mapping.js';
import type { Curve } from '../../params/spec.js';
import type { Place } from '../../shared/errors.js';
import { RELATIVE_CODES, type RelativeCode } from '../../shared/relative-code.js';
import type { Field } from '../reading/field.js';
import type { Text } from '../reading/tree.js';

export const CURVES: readonly Curve[] = ['linear', 'exponential', 'squared'];
export const TAKEOVERS: readonly Takeover[] = ['jump', 'pickup', 'scale'];
export const MAPPING_KEYS = [
  'from',
  'to',
  'range',
  'curve',
  'input',
  'value',
  'takeover',
  'encoder',
] as const;

export interface MappingEntry {
  readonly place: Place;
  readonly page?: string;
  readonly from: readonly Text[];
  readonly to: readonly Text[];
  readonly range?: readonly [Text, Text];
  readonly curve?: Curve;
  readonly input?: readonly [number, number];
  readonly value?: Text;
  readonly takeover?: Takeover;
  readonly encoder?: RelativeCode;
}

export function readMapping(field: Field, page?: string): MappingEntry {
  const keys = field.keys(MAPPING_KEYS);
  const range = keys.range?.pair();
  return {
    place: field.place,
    page,
    from: readNames(keys.require('from')),
    to: readNames(keys.require('to')),
    range: range && [range[0].located(), range[1].located()],
    curve: keys.curve?.oneOf(CURVES),
    input: keys.input && readNumberRange(keys.input),
    value: keys.value?.located(),
    takeover: keys.takeover?.oneOf(TAKEOVERS),
    encoder: keys.encoder?.oneOf(RELATIVE_CODES),
  };
}

function readNames(field: Field): Text[] {
  const names = field.list().map((one) => ({ text: one.text(), place: one.place }));
  return names.length > 0 ? names : field.fail(`${field.label} is empty.`, 'Give it a name.');
}

export function readNumberRange(field: Field): [number, number] {
  const [from, to] = field.pair();
  if (from.number() === to.number()) field.fail(`The ends of ${field.label} are the same.`);
  return [from.number(), to.number()];
}
