import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LONGEST_SYSEX, MidiStreamParser } from '../../../src/devices/midi/stream-parser.js';
import { DATA } from '../../support/files.js';

const bytesOf = (hex: string) => [...Buffer.from(hex.replaceAll(' ', ''), 'hex')];

function parse(...chunks: Iterable<number>[]) {
  const messages: (readonly number[])[] = [];
  const parser = new MidiStreamParser((message) => messages.push(message));
  for (const chunk of chunks) parser.push(chunk);
  return messages;
}

test.each([
  ['running status', 'b0 07 01 07 02', ['b0 07 01', 'b0 07 02']],
  ['one-byte messages in running status', 'c0 01 02', ['c0 01', 'c0 02']],
  ['velocity 0 left as it is', '90 24 00', ['90 24 00']],
  ['real-time inside a message', '90 f8 24 fe 7f', ['f8', 'fe', '90 24 7f']],
  ['real-time inside sysex', 'f0 01 f8 02 f7', ['f8', 'f0 01 02 f7']],
  ['stray data', '01 02 03 b0 07 01', ['b0 07 01']],
  ['an interrupted message', 'b0 07 90 24 7f', ['90 24 7f']],
  ['interrupted sysex', 'f0 01 02 b0 07 01 f7', ['b0 07 01']],
  ['system common ends running status', 'b0 07 01 f3 05 07 02', ['b0 07 01', 'f3 05']],
  ['song position and tune request', 'f2 01 02 f6', ['f2 01 02', 'f6']],
  ['undefined statuses', 'b0 07 f9 fd 01 f4 07 02', ['b0 07 01']],
])('%s', (_, stream, expected) => {
  expect(parse(bytesOf(stream))).toEqual(expected.map(bytesOf));
});

test('drops oversized sysex and goes on', () => {
  const sysex = (length: number) => [0xf0, ...Array(length - 2).fill(1), 0xf7];
  expect(parse(sysex(LONGEST_SYSEX))).toHaveLength(1);
  expect(parse(sysex(LONGEST_SYSEX + 1), [0xb0, 7, 1])).toEqual([[0xb0, 7, 1]]);
});

test('any bytes give well-formed messages, however they are cut, and never hide the next', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array()), (chunks) => {
      const messages = parse(...chunks, [0xb3, 7, 99]);
      expect(messages).toEqual(parse([...Buffer.concat(chunks), 0xb3, 7, 99]));
      expect(messages.at(-1)).toEqual([0xb3, 7, 99]);
      for (const [status, ...data] of messages) {
        expect(status).toBeGreaterThan(0x7f);
        expect(data.filter((byte) => byte > 0x7f)).toEqual(status === 0xf0 ? [0xf7] : []);
      }
    }),
  );
});

describe.skipIf(!DATA)('MIDI Stream Test Suite', () => {
  const REAL_TIME = [
    'clock',
    '',
    'start',
    'continue',
    'stop',
    '',
    'active_sensing',
    'system_reset',
  ];

  function inSuiteWords([status, a, b]: readonly number[]) {
    if (status >= 0xf8) return { name: REAL_TIME[status - 0xf8] };
    const meanings = [
      { name: 'note_off', note: a, velocity: b },
      { name: b === 0 ? 'note_off' : 'note_on', note: a, velocity: b },
      { name: 'polytouch', note: a, pressure: b },
      { name: 'control_change', control: a, value: b },
      { name: 'program_change', program: a },
      { name: 'aftertouch', pressure: a },
      { name: 'pitch_bend', value: b * 128 + a - 8192 },
    ];
    return { channel: status & 15, ...meanings[(status >> 4) - 8] };
  }

  test.each(['100_channel_messages', '200_running_status', '300_realtime'])('%s', (name) => {
    const { tests } = JSON.parse(readFileSync(join(DATA!, 'midi', `${name}.json`), 'utf8'));
    const messages = parse(...tests.map(({ data }) => bytesOf(data)));
    expect(messages.map(inSuiteWords)).toEqual(tests.flatMap((one) => one.expect));
  });
});
