import type { ButtonMode, Gesture, Takeover } from '../../mapping/mapping.js';
import type { Curve } from '../../params/spec.js';
import type { Place } from '../../shared/errors.js';
import { RELATIVE_CODES, type RelativeCode } from '../../shared/relative-code.js';
import type { Field, Keys } from '../reading/field.js';
import type { Text } from '../reading/tree.js';

export const CURVES: readonly Curve[] = ['linear', 'exponential', 'squared'];
export const TAKEOVERS: readonly Takeover[] = ['jump', 'pickup', 'scale'];
export const BUTTON_MODES = ['momentary', 'toggle', 'step', 'switch'] as const;
export const GESTURES: readonly Gesture[] = ['short', 'long', 'double'];
export const MAPPING_KEYS = [
  'from',
  'to',
  'range',
  'curve',
  'input',
  'value',
  'values',
  'takeover',
  'encoder',
  'acceleration',
  'step',
  'fine',
  'button',
  'press',
  'shift',
  'glide',
  'args',
  'feedback',
  'call',
] as const;

export interface MappingEntry {
  readonly place: Place;
  readonly page?: string;
  readonly from: readonly Text[];
  readonly to: readonly Text[];
  readonly range?: readonly [Text, Text];
  readonly curve?: Curve;
  readonly input?: readonly [number, number];
  /** From `values`, or from `value` as a list of one. */
  readonly values?: readonly Text[];
  readonly takeover?: Takeover;
  readonly encoder?: RelativeCode;
  readonly acceleration?: number;
  readonly step?: Text;
  readonly fine?: Text;
  readonly button?: ButtonMode;
  readonly press?: Gesture;
  readonly shift?: Text;
  readonly glide?: Text;
  readonly args?: readonly Text[];
  readonly feedback?: boolean;
  readonly call?: Text;
}

export const SCHEDULE_KEYS = [
  'at',
  'to',
  'value',
  'values',
  'button',
  'range',
  'glide',
  'args',
] as const;

export const readMapping = (field: Field, page?: string): MappingEntry =>
  readEntry(field, field.keys(MAPPING_KEYS), page);

/** A line of the schedule is a mapping with a time in place of its control. */
export function readAppointment(field: Field): MappingEntry {
  const keys = field.keys(SCHEDULE_KEYS);
  const require = (key: string) => keys.require(key === 'from' ? 'at' : 'to');
  keys.require('at').text();
  return readEntry(field, Object.assign({}, keys, { require }));
}

function readEntry(
  field: Field,
  keys: Keys<(typeof MAPPING_KEYS)[number]>,
  page?: string,
): MappingEntry {
  const range = keys.range?.pair();
  if (keys.value && keys.values) field.fail('This has both "value" and "values".', 'Keep one.');
  const values = keys.value ? [keys.value.located()] : keys.values && readList(keys.values);
  const button = keys.button?.oneOf(BUTTON_MODES);
  if (button === 'step' && !values) field.fail('A step button needs "values".', 'List them.');
  if (values && values.length > 1 && button && button !== 'step') {
    field.fail(`A ${button} button has one value.`, 'Use "range", or "button: step".');
  }
  return {
    place: field.place,
    page,
    from: readNames(keys.require('from')),
    to: keys.call && !keys.to ? [] : readNames(keys.require('to')),
    range: range && [range[0].located(), range[1].located()],
    curve: keys.curve?.oneOf(CURVES),
    input: keys.input && readNumberRange(keys.input),
    values,
    takeover: keys.takeover?.oneOf(TAKEOVERS),
    encoder: keys.encoder?.oneOf(RELATIVE_CODES),
    acceleration: keys.acceleration?.number(1, 100),
    step: keys.step?.located(),
    fine: keys.fine?.located(),
    button,
    press: keys.press?.oneOf(GESTURES),
    shift: keys.shift?.located(),
    glide: keys.glide?.located(),
    args: keys.args?.decimalList().map((argument) => argument.located()),
    feedback: keys.feedback?.flag(),
    call: keys.call?.located(),
  };
}

function readList(field: Field): Text[] {
  const items = field.decimalList().map((item) => item.located());
  return items.length > 0 ? items : field.fail(`${field.label} is empty.`, 'List some.');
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
