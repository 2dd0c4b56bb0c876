import osc from 'osc/src/osc.js';
import { expect, test } from 'vitest';
import { oscDecoder } from '../../src/devices/osc/decoder.js';
import { plainEvents } from '../../src/devices/osc/plain.js';
import { decodePacket } from '../../src/shared/osc.js';
import { player } from '../support/player.js';

type Argument = [type: string, value?: unknown];
const PRESSES: Argument[][] = [
  [],
  [['s', 'loud']],
  [['s', '']],
  [['s', '1e999']],
  [['s', 'Infinity']],
  [['s', '0x10']],
  [['b', new Uint8Array(4)]],
  [['N']],
  [['I']],
];
const FAILED_READINGS: Argument[][] = [[['f', NaN]], [['f', Infinity]], [['d', -Infinity]]];

function messageOf(args: Argument[]) {
  const typed = args.map(([type, value]) => ({ type, value }));
  const packet = osc.writeMessage({ address: '/x', args: typed }, { metadata: true });
  return decodePacket(Buffer.from(packet))[0];
}

async function surface(mapping: string) {
  const playing = await player(
    `pages: { a: [], b: [], c: [] }\nmappings: [{ from: looper./x, ${mapping} }]`,
  );
  const send = (...args: Argument[]) =>
    plainEvents(messageOf(args)).flatMap((event) => playing.instrument.play('looper', event));
  return { ...playing, send };
}

test.each(['0.25', ' .25 ', '25e-2'])('the text %j is a number', async (text) => {
  const { send, value } = await surface('to: master.gain');
  send(['s', text]);
  expect(value('master.gain')).toBe(-69);
  const fader = { name: 'f', address: '/x', argument: 1, feedback: false };
  const decode = oscDecoder([{ ...fader, kind: 'absolute', input: [0, 0.5] }]);
  expect(decode(messageOf([['s', text]]))).toMatchObject([{ value: 0.5 }]);
});

test.each([
  'to: master.gain',
  'to: master.gain, range: [-60, 0]',
  'to: master.gain, button: momentary',
  'to: master.gain, button: switch',
  'to: master.gain, press: double',
  'to: tempo',
  'to: keys.cc7',
  'to: looper./set, args: [wet, $value]',
  'to: looper./gain, range: [-60, 6]',
])('what holds no number leaves { %s } alone', async (mapping) => {
  const { send, instrument, sent } = await surface(mapping);
  for (const args of [...PRESSES, ...FAILED_READINGS]) send(...args);
  expect([instrument.state().values, sent]).toEqual([{}, []]);
  expect(send()).toEqual([{ type: 'fault', message: expect.stringContaining('no number') }]);
});

test('a fader keeps its hold through a message with no number', async () => {
  const { send, value } = await surface('to: hall.mix');
  for (const argument of [['f', 0.5], ['N'], ['f', 0.25]] as Argument[]) send(argument);
  expect(value('hall.mix')).toBe(0.25);
});

test.each(PRESSES.map((args) => [args]))('%j is still a press', async (args) => {
  const { send, value, performed, sent, instrument } = await surface(
    `to: [modem.stop, hall.freeze, page, looper./go] },
     { from: looper./x, to: hall.mix, value: 0.75 }, { from: looper./x, to: hall.size, button: toggle`,
  );
  send(...args);
  expect(['hall.freeze', 'hall.mix', 'hall.size'].map(value)).toEqual([1, 0.75, 0]);
  expect([performed, sent, instrument.page]).toEqual([['modem.stop '], ['/go 1'], 'b']);
});

test('two bare messages mark the ends of a loop', async () => {
  const { send, wait, value } = await surface('to: tempo.loop');
  send();
  wait(2400);
  send();
  expect(value('tempo')).toBeCloseTo(100);
});

test("MIDI's triggers leave a level alone too, but a program's number moves it", async () => {
  const { midi, value, sent } = await player(`mappings:
  - { from: [keys.start, keys.program127], to: [master.gain, keys.cc80] }
  - { from: keys.program, to: hall.mix }`);
  midi(0xfa);
  midi(0xc0, 127);
  expect([value('master.gain'), value('hall.mix'), sent.length]).toEqual([0, 1, 2]);
});
