import type { MessageType } from '../../../devices/midi/messages.js';
import type { BitField, PackedSource } from '../../../devices/midi/profile.js';
import type { Field, Keys } from '../../reading/field.js';
import { readSeries } from './rows.js';

const MESSAGE_TYPES: readonly MessageType[] = [
  'note-on',
  'note-off',
  'poly-pressure',
  'cc',
  'program',
  'pressure',
  'bend',
];
const WIDEST_VALUE = 18;

export const PACKED_KEYS = ['packed', 'index', 'when', 'value'] as const;

function bitField(keys: Keys<'byte' | 'bits'>): BitField {
  const byte = keys.require('byte').integer(0, 2);
  const highest = byte === 0 ? 3 : 6;
  if (!keys.bits) return { byte, lowestBit: 0, width: highest + 1 };
  const bits = readSeries(keys.bits, 0, highest);
  const lowestBit = Math.min(...bits);
  if (Math.max(...bits) - lowestBit + 1 !== bits.length) {
    keys.bits.fail('These bits are not next to each other.', 'Make a field of each run.');
  }
  return { byte, lowestBit, width: bits.length };
}

const readBitField = (field: Field) => bitField(field.keys(['byte', 'bits']));

/** One source for each value that the `index` bits can have. */
export function readPacked(
  keys: Keys<(typeof PACKED_KEYS)[number]>,
  channel: number | undefined,
): { sources: PackedSource[]; max: number } {
  const message = keys.require('packed').oneOf(MESSAGE_TYPES);
  const value = keys.require('value').list().map(readBitField);
  const width = value.reduce((sum, field) => sum + field.width, 0);
  if (width === 0 || width > WIDEST_VALUE) {
    keys.require('value').fail(`A value has 1 to ${WIDEST_VALUE} bits.`);
  }
  const when = (keys.when?.list() ?? []).map((condition) => {
    const parts = condition.keys(['byte', 'bits', 'is']);
    const field = bitField(parts);
    return { field, equals: parts.require('is').integer(0, 2 ** field.width - 1) };
  });
  const index = keys.index && readBitField(keys.index);
  const sources = Array.from({ length: index ? 2 ** index.width : 1 }, (_, equals) => ({
    type: 'packed' as const,
    message,
    channel,
    when: index ? [...when, { field: index, equals }] : when,
    value,
  }));
  return { sources, max: 2 ** width - 1 };
}
