import { expect, test } from 'vitest';
import { plainEvent } from '../../src/devices/midi/plain.js';
import { plainEvents } from '../../src/devices/osc/plain.js';
import { Recogniser } from '../../src/mapping/learn/recogniser.js';

const cc = (number: number, ...values: number[]) => values.map((value) => [0xb0, number, value]);
const osc = (address: string, ...values: number[][]) => values.map((args) => ({ address, args }));
const sweep = Array.from({ length: 12 }, (_, index) => 40 + index * 2);

/** Plays the messages over a clock and a jittering neighbour, then waits. */
function recognise(messages) {
  const recogniser = new Recogniser();
  for (let step = 0; step < 400; step++) {
    const noise = step % 4 === 0 ? [[0xfa], [0xf8], ...cc(50, 70 + ((step >> 2) % 3))] : [];
    for (const one of [
      ...(step % 16 === 0 ? noise : []),
      ...messages.slice(step - 16, step - 15),
    ]) {
      const events = Array.isArray(one) ? [plainEvent(one)] : plainEvents(one);
      for (const event of events) if (event) recogniser.hear('it', event, step * 10);
    }
    const found = recogniser.decide(step * 10);
    if (found)
      return [found.element, found.kind, found.encoder ?? found.input].filter(Boolean).join(' ');
  }
  return 'nothing';
}

test.each([
  ['nothing', []],
  ['nothing', cc(7, 64, 65, 64, 63, 64, 65)],
  ['ch1.cc7 knob', cc(7, ...sweep)],
  ['ch1.cc7 knob', cc(7, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9)],
  ['ch1.cc7 knob', cc(7, 0, 64, 127)],
  ['ch1.bend knob', sweep.map((high) => [0xe0, 0, high])],
  ['ch3.note36 button', [[0x92, 36, 90]]],
  ['ch1.cc41 button', cc(41, 127, 0)],
  ['ch1.cc41 trigger', cc(41, 127)],
  ['ch1.cc7 encoder twos-complement', cc(7, 1, 1, 2, 1, 1, 127, 127)],
  ['ch1.cc7 encoder twos-complement', cc(7, 127, 127, 127, 127)],
  ['ch1.cc7 encoder sign-bit', cc(7, 1, 1, 1, 65, 65, 66)],
  ['ch1.cc7 encoder offset', cc(7, 65, 65, 65, 63, 63)],
  ['ch1.cc7.14bit knob', sweep.flatMap((high) => [...cc(7, high), ...cc(39, (high * 37) % 128)])],
  ['nothing', sweep.flatMap((low) => [...cc(7, 60), ...cc(39, low * 2)])],
  [
    'ch1.nrpn300 knob',
    sweep.flatMap((high) => [...cc(99, 2), ...cc(98, 44), ...cc(6, high), ...cc(38, 5)]),
  ],
  ['/1/fader1 knob', osc('/1/fader1', [0.1], [0.2], [0.3])],
  ['/xy#2 knob', osc('/xy', [0.5, 0.1], [0.52, 0.5], [0.6, 0.9])],
  ['/push button', osc('/push', [1], [0])],
  ['/level knob 0,127', osc('/level', [10], [40], [90])],
])('%s (%#)', (expected, messages) => {
  expect(recognise(messages)).toBe(expected);
});
