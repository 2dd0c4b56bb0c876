import { expect, test } from 'vitest';
import { renderSynth } from '../../bench/offline.js';
import { noise, peak } from '../../bench/signal/basics.js';
import { Library } from '../../src/rig/library.js';
import { between, largestStep, RATE, render, sine, wavOf } from '../support/sound.js';

const { synthDef } = new Library([]).unit('master');

test('a whole chain at rest passes each side bit for bit, with no delay', async () => {
  const sides = [noise(RATE, 0.95, 1), noise(RATE, 0.95, 2)];
  const rig = 'chain: { modem: { unit: kcs }, hall: { unit: barr, mix: 0 } }';
  const { left, right } = await render(rig, ['--in', await wavOf(sides), '--tail', '0']);
  expect([left, right]).toEqual(sides);
});

test('lets no NaN, infinity or over out, and recovers', async () => {
  const input = sine(440, 3, 0.5);
  input.set([NaN, Infinity, -Infinity, 1e30, 5, -5], 100);
  const { left } = await renderSynth({ synthDef, controls: {}, input, seconds: 3 });
  expect(left.every(Number.isFinite)).toBe(true);
  expect(peak(left)).toBeLessThan(1);
  expect(between(left, 2, 2.5)).toEqual(between(input, 2, 2.5));
});

test.each([
  [{ gain: -20 }, 0.05],
  [{ mute: 1 }, 0],
])('glides to %j without a step', async (change, level) => {
  const input = new Float32Array(RATE).fill(0.5);
  const changes = [[0.5, change]] as const;
  const { left } = await renderSynth({ synthDef, controls: {}, input, seconds: 0.9, changes });
  expect(largestStep(left)).toBeLessThan(0.002);
  expect(left.at(-1)).toBeCloseTo(level, 4);
});
