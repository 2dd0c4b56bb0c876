import { expect, test } from 'vitest';
import { IMPULSE, renderSynth } from '../../bench/offline.js';
import { decibels, noise, peak, rms, seededRandom } from '../../bench/signal/basics.js';
import {
  correlation,
  rt60,
  tailSpread,
  timeToDensity,
} from '../../bench/signal/reverb-measures.js';
import { valueAt } from '../../src/params/curve.js';
import { Library } from '../../src/rig/library.js';
import { between, RATE, render, wavOf } from '../support/sound.js';

const { synthDef, parameters } = new Library([]).unit('barr');
const wet = (controls = {}) => ({ synthDef, controls: { mix: 1, damping: 20_000, ...controls } });

test.each([
  [1, 0.6],
  [8, 0.6],
  [2, 0],
  [2, 1],
])('decays in %d s at size %d', async (decay, size) => {
  const { left } = await renderSynth({
    ...wet({ decay, size }),
    input: IMPULSE,
    seconds: decay + 1,
  });
  for (const band of [500, 2000]) {
    expect(Math.abs(rt60(left, RATE, band) / decay - 1)).toBeLessThan(0.1);
  }
});

test('is dense early, even in spectrum, and wide', async () => {
  const response = await renderSynth({ ...wet({ decay: 3 }), input: IMPULSE, seconds: 4 });
  for (const side of [response.left, response.right]) {
    expect(timeToDensity(side, RATE)).toBeLessThan(0.1);
    expect(tailSpread(side, RATE, 3)).toBeLessThan(6);
  }
  expect(Math.abs(correlation(response))).toBeLessThan(0.2);
});

test('an instrument on one input gets a balanced stereo tail', async () => {
  const input = await wavOf([noise(RATE / 2, 0.3), new Float32Array(RATE / 2)]);
  const sound = await render('chain: { hall: { unit: barr, mix: 1 } }', ['--in', input]);
  const [left, right] = [sound.left, sound.right].map((side) => rms(between(side, 0.8, 3)));
  expect(Math.abs(decibels(left / right))).toBeLessThan(2);
  expect(Math.abs(correlation(sound))).toBeLessThan(0.2);
});

test('freeze holds for a minute, and lets nothing new in', async () => {
  const run = { ...wet({ damping: 3000 }), input: noise(RATE * 10, 0.2), seconds: 63 };
  const { left } = await renderSynth({ ...run, changes: [[1, { freeze: 1 }]] });
  const drift = decibels(rms(between(left, 62, 63)) / rms(between(left, 1.5, 2.5)));
  expect(Math.abs(drift)).toBeLessThan(3);
});

test('stays bounded while every parameter is thrown about', async () => {
  const random = seededRandom(7);
  const anywhere = () => [0, 1, random()][Math.floor(random() * 3)];
  const changes = Array.from({ length: 400 }, (_, step) => {
    const values = [...parameters].map(([name, { min, max, curve, choices }]) => {
      const value = valueAt({ from: min, to: max, curve }, anywhere());
      return [name, choices ? Math.round(value) : value];
    });
    return [step / 10, Object.fromEntries(values)] as const;
  });
  const { left } = await renderSynth({
    ...wet(),
    input: noise(RATE * 40, 0.5),
    seconds: 40,
    changes,
  });
  expect(peak(left)).toBeLessThan(4);
});
