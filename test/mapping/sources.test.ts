import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MidiStreamParser } from '../../src/devices/midi/stream-parser.js';
import { midiDevice } from '../support/devices.js';
import { DATA } from '../support/files.js';
import { player } from '../support/player.js';

test.each([
  ['twos-complement', 3, 127],
  ['sign-bit', 3, 65],
  ['offset', 67, 63],
])('%s: %i is three steps up and %i one down', async (code, up, down) => {
  const { cc, value } = await player(
    `mappings: [{ from: keys.cc1, to: hall.mix, encoder: ${code}, step: 1% }]`,
  );
  cc(1, up, down);
  expect(value('hall.mix')).toBeCloseTo(0.52);
});

test.each([
  ['slowly', 200, '', 0.6],
  ['quickly', 10, '', 0.84],
  ['with the fine button held', 10, '+9', 0.51],
])('ten steps turned %s', async (_, gap, script, expected) => {
  const { cc, value, wait, act } = await player(`
mappings: [{ from: keys.cc1, to: hall.mix, encoder: offset, step: 1%, acceleration: 4, fine: keys.note9 }]`);
  act(script || '0');
  for (let step = 0; step < 10; step++) {
    wait(gap);
    cc(1, 65);
  }
  expect(value('hall.mix')).toBeCloseTo(expected, 1.5);
});

test.each([
  [
    'cc1',
    [
      [1, 64],
      [33, 127],
    ],
    64 / 127,
  ],
  [
    'cc1.14bit',
    [
      [1, 64],
      [33, 127],
    ],
    8319 / 16383,
  ],
  [
    'nrpn300',
    [
      [99, 2],
      [98, 44],
      [6, 1],
      [38, 2],
    ],
    130 / 16383,
  ],
  [
    'nrpn300.7bit',
    [
      [99, 2],
      [98, 44],
      [6, 127],
    ],
    1,
  ],
  [
    'nrpn300',
    [
      [99, 2],
      [98, 45],
      [6, 1],
      [38, 2],
    ],
    0.5,
  ],
  [
    'nrpn300',
    [
      [99, 2],
      [98, 44],
      [101, 0],
      [6, 1],
      [38, 2],
    ],
    0.5,
  ],
])('%s hears %j', async (element, messages, expected) => {
  const { cc, value } = await player(`mappings: [{ from: keys.${element}, to: hall.mix }]`);
  for (const [number, raw] of messages) cc(number, raw);
  expect(value('hall.mix')).toBe(expected);
});

test.skipIf(!DATA)("the MIDI Stream Test Suite's 14-bit file", async () => {
  const { tests } = JSON.parse(readFileSync(join(DATA!, 'midi', '600_14bit_cc.json'), 'utf8'));
  const { hear, model } = await midiDevice('{ serial: /dev/none }');
  for (let number = 0; number < 32; number++) model.element(`cc${number}.14bit`);
  const events: ReturnType<typeof hear> = [];
  const parser = new MidiStreamParser((message) => events.push(...hear(...message)));
  for (const { data, expect: expected } of tests) {
    parser.push(Buffer.from(data.replaceAll(' ', ''), 'hex'));
    const heard = events.splice(0).map(({ element, raw }) => {
      const [channel, control] = element.match(/\d+/g)!.map(Number);
      return { name: 'control_change', channel: channel - 1, control, value: raw };
    });
    expect(heard).toEqual(expected);
  }
});

test.each([
  [
    'keys.cc1, to: looper./sl/0/set, args: [wet, $value]',
    [[0xb0, 1, 127]],
    ['/sl/0/set s:wet f:1'],
  ],
  [
    'keys.cc1, to: looper./n, args: [$int, 2, 2.5, "3"], range: [0, 9]',
    [[0xb0, 1, 60]],
    ['/n i:4 i:2 f:2.5 s:3'],
  ],
  [
    'keys.note1, to: looper./hit, args: [record]',
    [
      [0x90, 1, 9],
      [0x80, 1, 0],
    ],
    ['/hit s:record'],
  ],
  [
    'keys.program3, to: looper./hit, args: [undo]',
    [
      [0xc0, 2],
      [0xc0, 3],
    ],
    ['/hit s:undo'],
  ],
  ['keys.bend, to: keys.ch2.cc7, range: [127, 27]', [[0xe0, 127, 127]], ['ch2.cc7 27']],
  [
    'keys.note1, to: keys.note60',
    [
      [0x90, 1, 99],
      [0x90, 1, 0],
    ],
    ['note60 99', 'note60 0'],
  ],
  ['keys.program, to: keys.ch3.program', [[0xc0, 5]], ['ch3.program 5']],
  [
    'keys.note1, to: keys.cc9, button: toggle',
    [
      [0x90, 1, 9],
      [0x90, 1, 0],
      [0x90, 1, 9],
    ],
    ['cc9 127', 'cc9 0'],
  ],
])('{ from: %s } sends', async (mapping, messages, expected) => {
  const { midi, sent } = await player(`mappings: [{ from: ${mapping} }]`);
  for (const message of messages) midi(...message);
  expect(sent).toEqual(expected);
});

test("a user's function shapes a value and sets others; one that throws stops nothing", async () => {
  const { cc, value, logs, settled } = await player(
    `mappings:
  - { from: keys.cc1, call: tricks.broken }
  - { from: keys.cc1, to: hall.mix, call: tricks.half }`,
    {
      'modules/tricks.js': `
export function half(value, box) { box.set('hall.decay', box.get('hall.decay') * 2); return value / 4; }
export function broken() { throw new Error('oops'); }`,
    },
  );
  cc(1, 127);
  await settled();
  expect([value('hall.mix'), value('hall.decay')]).toEqual([0.25, 8]);
  await expect.poll(() => logs).toEqual(['tricks.broken failed: oops']);
});
