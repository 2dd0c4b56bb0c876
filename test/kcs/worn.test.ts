import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { noise, rms } from '../../bench/signal/basics.js';
import { joined, soundOf, through, withRumble, withTone } from '../../bench/signal/damage.js';
import { music, speech, tones } from '../../bench/signal/not-tape.js';
import { decodeSamples, randomBytes, wornTape, wrongBytes } from '../../bench/signal/tape.js';
import { MODES } from '../../src/kcs/modes.js';
import { DATA } from '../support/files.js';

const RATE = 22_050;
const BYTES = randomBytes(100);
const NO_TREBLE = { levels: () => [0, -60] };

const tape = (wear = {}, bytes = BYTES) => wornTape(bytes, { rate: RATE, quality: 25, ...wear });
const read = (sound: Float32Array, options = {}) => decodeSamples([sound], RATE, options);
const wearOf = ({ events }) => events.find((one) => one.type === 'lost');

describe.each([
  ['high', [0, -30]],
  ['low', [-30, 0]],
])('with the %s tone 30 dB down', (tone, levels) => {
  test.each(['kcs-300', 'kcs-1200'])(
    'and the other at 16 dB, %s has at most 5 wrong bytes in 1,000',
    (name) => {
      const bytes = randomBytes(1000);
      const wear = { mode: MODES.get(name), quality: 16, levels: () => levels, rate: 12_000 };
      expect(
        wrongBytes(bytes, decodeSamples([wornTape(bytes, wear)], 12_000).bytes),
      ).toBeLessThanOrEqual(5);
    },
  );

  test.each(['kcs-300', 'kcs-600', 'kcs-1200', 'msx-2400'])('%s is read, live too', (name) => {
    const sound = tape({ mode: MODES.get(name), levels: () => levels, speed: 1.04 });
    expect(read(sound).bytes).toEqual(BYTES);
    expect(read(sound, { isLive: true }).bytes).toEqual(BYTES);
  });

  test('the report has how far it is down', () => {
    const { tilt, isBuried } = wearOf(read(tape({ quality: 45, levels: () => levels })));
    expect(Math.abs(tilt - (tone === 'high' ? 30 : -30))).toBeLessThan(4);
    expect(isBuried).toBe(false);
  });

  test('a lead-in of NULs, and a test pattern, are read whole', () => {
    for (const bytes of [BYTES.slice().fill(0, 0, 60), BYTES.slice().fill(0x55)])
      expect(read(tape({ levels: () => levels }, bytes)).bytes).toEqual(bytes);
  });
});

const ramp = (time: number, from: number, to: number) =>
  Math.min(1, Math.max(0, (time - from) / (to - from)));

test.each([
  ['the treble fades away', (time) => [0, -40 * ramp(time, 1.5, 4)], 0],
  ['the treble goes at once', (time) => [0, time > 3 ? -40 : 0], 1],
  ['the treble comes and goes', (time) => [0, 20 * Math.cos(9 * time) - 20], 1],
  [
    'one tone comes as the other goes',
    (time) => [-35 * ramp(time, 3, 4.5), 35 * ramp(time, 1, 3) - 35],
    0,
  ],
  ['the only tone swings in level', (time) => [4 * Math.sin(13 * time) - 4, -40], 0],
])('it follows when %s', (_, levels, most) => {
  expect(wrongBytes(BYTES, read(tape({ levels })).bytes)).toBeLessThanOrEqual(most);
});

test('a tone that comes and goes is reported as that', () => {
  const { highFaded, lowFaded } = wearOf(
    read(tape({ levels: (time) => [0, time % 2 < 1 ? -30 : 0] })),
  );
  expect([Math.round(10 * highFaded), lowFaded]).toEqual([5, 0]);
});

test.each([...MODES.keys()])('rumble 30 dB over %s is filtered out, and reported', (name) => {
  const result = read(withRumble(tape({ mode: MODES.get(name), quality: 30 }), RATE, 30));
  expect(wrongBytes(BYTES, result.bytes)).toBeLessThanOrEqual(Number(name === 'cuts-1200'));
  expect(Math.abs(wearOf(result).rumble - 30)).toBeLessThan(5);
});

test.each([400, 1000, 1800, 2900, 4800, 8600])('so is a whine at %i Hz', (hertz) => {
  const result = read(withTone(tape(), RATE, hertz, 30));
  expect(result.bytes).toEqual(BYTES);
  expect(wearOf(result).whines).toEqual([
    { hertz: expect.closeTo(hertz, -1), level: expect.closeTo(30, -0.5) },
  ]);
});

test('hum and a whine together do not hide a tape with no treble', () => {
  expect(read(withTone(withTone(tape(NO_TREBLE), RATE, 50, 35), RATE, 5000, 25)).bytes).toEqual(
    BYTES,
  );
});

test('wow and dropouts are measured, and a sound tape has none', () => {
  const sound = tape({ wow: 0.03 }).fill(0, 2 * RATE, 2.06 * RATE);
  const long = read(tape().fill(0, 2 * RATE, 3 * RATE)).events.filter(
    ({ type }) => type === 'lost',
  );
  expect(long).toMatchObject([{ dropouts: 0 }, { dropouts: 1 }]);
  expect(wearOf(read(sound))).toMatchObject({ wow: expect.closeTo(0.03, 2), dropouts: 1 });
  expect(wearOf(read(tape()))).toMatchObject({
    wow: expect.closeTo(0, 2),
    tilt: expect.closeTo(0, 0),
    dropouts: 0,
    whines: [],
  });
});

describe.skipIf(!DATA)("other people's tapes", () => {
  test.each(
    ['osi-superboard', 'uk101-good', 'casio-fx502p-imp'].flatMap((name) => [
      [name, 'lowpass 1400 lowpass 1400 lowpass 1400'],
      [name, 'highpass 2000 highpass 2000 highpass 2000'],
    ]),
  )('%s is read after %s', (name, effects) => {
    const file = join(DATA!, 'tapes', name);
    const dull = through(soundOf([`${file}.wav`], RATE), RATE, `gain -6 ${effects}`);
    const hiss = noise(dull.length, rms(dull) / 4);
    const { bytes } = read(dull.map((sample, at) => sample + hiss[at]));
    expect(Buffer.from(bytes)).toEqual(readFileSync(`${file}.bin`));
  });
});

describe('what is no tape gives no bytes, and a short tape after it is read whole', () => {
  const pulses = [8, 25, 30, 41, 60, 100, 150];
  const allPulses = (tonesAt) => joined(...pulses.map((one) => tones(RATE, 1.5, ...tonesAt(one))));
  test.each([
    ['music', () => music(RATE, /^(loop_[a-m]|guit)/)],
    ['speech', () => speech(RATE)],
    ['a steady tone', () => joined(tones(RATE, 2, [1200]), tones(RATE, 2, [2400]))],
    ['two steady tones', () => tones(RATE, 3, [1200], [2400])],
    ['a low tone that pulses', () => allPulses((rate) => [[1200, rate]])],
    ['a high tone that pulses', () => allPulses((rate) => [[2400, rate]])],
    ['a steady tone and a pulsing one', () => allPulses((rate) => [[2400], [1200, rate]])],
    [
      'two tones by turns',
      () =>
        allPulses((rate) => [
          [1200, rate],
          [2400, rate, 1],
        ]),
    ],
  ])('%s', (_, make) => {
    const sound = make();
    expect(read(sound).events).toEqual([]);
    for (const wear of [{}, NO_TREBLE])
      expect(read(joined(sound, new Float32Array(RATE / 10), tape(wear))).bytes).toEqual(BYTES);
  });
});
