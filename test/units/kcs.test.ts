import { expect, test } from 'vitest';
import { peak, rms } from '../../bench/signal/basics.js';
import { between, largestStep, minimodemReads, render } from '../support/sound.js';
import { strongestFrequency } from '../support/sound.js';

const TEXT = 'The quick brown fox, 0123456789 ~ größer';
const modem = (settings = '') => `chain: { modem: { unit: kcs, ${settings} } }`;
const send = (text: string, seconds = 3) => ['--set', `modem.send=${text}`, '--tail', `${seconds}`];

test.each([
  [44_100, 'sine'],
  [48_000, 'sine'],
  [44_100, 'square'],
])('minimodem reads it at %i Hz as a %s', async (rate, wave) => {
  const { file } = await render(modem(`wave: ${wave}`), [...send(TEXT), '--rate', `${rate}`]);
  expect(String(await minimodemReads(file))).toBe(TEXT);
});

test.each([44_100, 48_000])('keeps exact time and unbroken phase at %i Hz', async (rate) => {
  const { left } = await render(modem(), [...send('U'.repeat(1000), 38), '--rate', `${rate}`]);
  const sounding = left.findLastIndex((x) => x !== 0) - left.findIndex((x) => x !== 0);
  // A leader of 90 bits, the frames, and marks up to a whole word; then a fade of 2 ms.
  const bits = Math.ceil((90 + 1000 * 11 + 2) / 16) * 16;
  expect(Math.abs(sounding / rate - 0.002 - bits / 300)).toBeLessThan(0.0005);
  expect(largestStep(left)).toBeLessThan(((0.25 * 2 * Math.PI * 2400) / rate) * 1.03);
});

test('messages queue in order, and the last one loops', async () => {
  const { file } = await render(modem('loop: on'), [...send('one '), ...send('two ')]);
  expect(String(await minimodemReads(file))).toMatch(/^one (two ){3}/);
});

test('a very low baud rate is a melody on the two tones', async () => {
  const { left } = await render(modem('baud: 2, zero: 220, one: 330, level: 50%'), send('a', 9));
  const notes = Array.from({ length: 12 }, (_, bit) =>
    strongestFrequency(between(left, bit / 2 + 0.05, bit / 2 + 0.45)) > 275 ? 1 : 0,
  );
  expect(notes.join('')).toBe('1' + '0' + '10000110' + '11');
  expect(peak(left)).toBeCloseTo(0.5, 2);
  expect(rms(between(left, 8.5, 9))).toBe(0);
});
