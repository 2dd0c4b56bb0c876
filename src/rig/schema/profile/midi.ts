import { dirname, resolve } from 'node:path';
import type { MidiElement, MidiProfile } from '../../../devices/midi/profile.js';
import type { ElementKind } from '../../../shared/element-event.js';
import { RELATIVE_CODES } from '../../../shared/relative-code.js';
import type { Field, Keys } from '../../reading/field.js';
import type { Text } from '../../reading/tree.js';
import { PACKED_KEYS, readPacked } from './packed.js';
import { MOST_ELEMENTS, readRows, readSeries, rowNames } from './rows.js';

export const MIDI_PROFILE_KEYS = ['channel', 'parser', 'elements'] as const;

const KINDS: readonly ElementKind[] = ['absolute', 'button', 'trigger', 'encoder'];
const SOURCE_KEYS = ['cc', 'note', 'message', 'packed', 'count'] as const;
const ROW_KEYS = [
  ...new Set([...SOURCE_KEYS, ...PACKED_KEYS, 'channel', 'kind', 'encoder', 'max', 'first']),
] as RowKey[];
type RowKey =
  | (typeof SOURCE_KEYS | typeof PACKED_KEYS)[number]
  | ('channel' | 'kind' | 'encoder' | 'max' | 'first');

export function readMidiProfile(keys: Keys<(typeof MIDI_PROFILE_KEYS)[number]>): MidiProfile {
  const channel = keys.channel?.integer(1, 16);
  const parser = keys.parser && resolve(dirname(keys.parser.place.file), keys.parser.text());
  const elements = readRows(keys.require('elements'), (name, row) => {
    const elements = readRow(name, row, channel);
    if (!parser && !elements[0]?.source) {
      row.fail(`${name.text} has no message.`, 'Give it "cc", "note", "message" or "packed".');
    }
    return elements;
  });
  return { protocol: 'midi', elements, parser };
}

function readRow(name: Text, row: Field, usualChannel: number | undefined): MidiElement[] {
  const keys = row.keys(ROW_KEYS);
  const given = SOURCE_KEYS.filter((key) => keys[key]);
  if (given.length > 1) row.fail(`${name.text} has both ${given.join(' and ')}.`, 'Keep one.');
  const { sources, max = 127 } = readSources(keys, keys.channel?.integer(1, 16) ?? usualChannel);
  const encoder = keys.encoder?.oneOf(RELATIVE_CODES);
  const kind = encoder
    ? 'encoder'
    : (keys.kind?.oneOf(KINDS) ?? (keys.note ? 'button' : 'absolute'));
  if (kind === 'encoder' && !encoder && sources[0]) {
    row.fail('An encoder needs its code.', `Add "encoder:" with ${RELATIVE_CODES.join(', ')}.`);
  }
  const common = { kind, encoder, max: keys.max?.integer(1, 2 ** 31) ?? max };
  return rowNames(name, sources.length, keys.first?.integer(0, MOST_ELEMENTS)).map(
    (elementName, index) => ({ name: elementName, source: sources[index], ...common }),
  );
}

function readSources(
  keys: Keys<RowKey>,
  channel: number | undefined,
): { sources: MidiElement['source'][]; max?: number } {
  if (keys.packed) return readPacked(keys, channel);
  if (keys.message) {
    const type = keys.message.oneOf(['bend', 'pressure', 'program']);
    return { sources: [{ type, channel }], max: type === 'bend' ? 16383 : 127 };
  }
  const numbers = keys.cc ?? keys.note;
  if (!numbers) return { sources: Array.from({ length: keys.count?.integer(1, 1024) ?? 1 }) };
  const type = keys.cc ? 'cc' : 'note';
  return { sources: readSeries(numbers, 0, 127).map((number) => ({ type, number, channel })) };
}
