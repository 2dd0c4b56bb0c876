import fc from 'fast-check';
import { expect, test } from 'vitest';
import { noise, seededRandom } from '../../bench/signal/basics.js';
import { joined } from '../../bench/signal/damage.js';
import { decodeSamples, randomBytes, wornTape, wrongBytes } from '../../bench/signal/tape.js';
import { encode } from '../../src/kcs/encoder.js';
import { framingName, parseFraming, STANDARD_FRAMING } from '../../src/kcs/framing.js';
import { modeName, MODES, parseMode } from '../../src/kcs/modes.js';

const RATE = 24_000;
const TEXT = new Uint8Array(
  Buffer.from('10 PRINT "The quick brown fox jumps over the lazy dog"\r\n20 GOTO 10\r\n'),
);
const tape = (bytes: Uint8Array, wear = {}) =>
  wornTape(bytes, { rate: RATE, quality: 25, ...wear });
const found = ({ events }) =>
  events.flatMap((one) =>
    one.type === 'found' ? `${modeName(one.mode)} ${framingName(one.framing)}` : [],
  );

const FRAMES = ['8N1', '8N2', '8E1', '8O2', '7E1', '7O2', '7N1', '7N2'];
test.each([...MODES.keys()].flatMap((mode) => FRAMES.map((frame) => [mode, frame])))(
  'finds %s %s by itself',
  (mode, frame) => {
    const bytes = frame[0] === '7' ? TEXT : randomBytes(100);
    const result = decodeSamples(
      [tape(bytes, { mode: parseMode(mode), framing: parseFraming(frame) })],
      RATE,
    );
    expect([found(result), result.bytes]).toEqual([[`${mode} ${frame}`], bytes]);
  },
);

test.each([
  [{ quality: 11 }, 15],
  [{ quality: 13 }, 1],
  [{ speed: 0.85 }, 0],
  [{ speed: 1.15 }, 0],
  [{ wow: 0.05 }, 0],
  [{ leader: 0.05 }, 0],
])('with %j, at most %i wrong bytes in 1,000', (wear, most) => {
  const wrong = [1, 2].map((seed) => {
    const bytes = randomBytes(1000, seed);
    return wrongBytes(bytes, decodeSamples([tape(bytes, { ...wear, seed })], RATE).bytes);
  });
  expect(wrong[0] + wrong[1]).toBeLessThanOrEqual(2 * most);
});

const clean = tape(TEXT);
const hiss = noise(clean.length, 0.5);
test.each([
  ['inverted and very quiet', [clean.map((x) => x * -1e-3)]],
  ['clipped', [clean.map((x) => Math.max(-1, Math.min(1, x * 100)))]],
  [
    'under loud hum and DC',
    [clean.map((x, at) => x + 0.3 + 0.6 * Math.sin((at * 2 * Math.PI * 50) / RATE))],
  ],
  ['on the right, with loud noise on the left', [hiss, clean]],
  ['in opposite phase', [clean, clean.map((x) => -x)]],
  ['with its level swinging', [clean.map((x, at) => x * (1.1 + Math.sin(at / 3000)))]],
  [
    'with the high tone much the weaker',
    [
      clean.map((x, at) =>
        [1, 2, 3, 4, 5, 6, 7].reduce((sum, back) => sum + (clean[at - back] ?? 0), x),
      ),
    ],
  ],
  ['with a NaN in its leader', [clean.with(1000, NaN)]],
])('reads a tape %s', (_, channels) => {
  expect(decodeSamples(channels, RATE).bytes).toEqual(TEXT);
});

test('reads several programs, in different modes, with silence and noise between', () => {
  const second = tape(TEXT, { mode: MODES.get('kcs-1200'), speed: 1.05 });
  const result = decodeSamples(
    [joined(clean, new Float32Array(RATE), second, noise(RATE, 0.1), clean)],
    RATE,
  );
  expect(found(result)).toEqual(['kcs-300 8N2', 'kcs-1200 8N2', 'kcs-300 8N2']);
  expect(Buffer.from(result.bytes)).toEqual(Buffer.concat([TEXT, TEXT, TEXT]));
});

test('one byte over and over is read without a leader', () => {
  const bytes = new Uint8Array(30).fill(65);
  expect(decodeSamples([tape(bytes, { leader: 0.01 })], RATE).bytes).toEqual(bytes);
});

test('a dropout costs only its own bytes, and is reported with its time', () => {
  const { bytes, events } = decodeSamples([clean.slice().fill(0, 2 * RATE, 2.06 * RATE)], RATE);
  expect(wrongBytes(TEXT, bytes)).toBeLessThanOrEqual(3);
  expect(events.find((one) => one.type === 'byte' && one.error)!.time).toBeCloseTo(2, 0.8);
});

test('a recording that starts in mid-stream falls into step', () => {
  const { bytes } = decodeSamples([clean.subarray(1.3 * RATE)], RATE);
  expect(Buffer.from(bytes).toString().slice(-55)).toBe(Buffer.from(TEXT).toString().slice(-55));
  expect(bytes.length).toBeLessThanOrEqual(TEXT.length - 8);
});

function music(noteSeconds: number, lowest: number, harmonics: number) {
  const random = seededRandom(lowest);
  const notes = Array.from({ length: 3000 }, () => lowest * 2 ** (Math.floor(random() * 25) / 12));
  let phases = [0, 0];
  return new Float32Array(20 * RATE).map((_, at) => {
    const note = Math.floor(at / RATE / noteSeconds);
    phases = phases.map(
      (phase, voice) => phase + (2 * Math.PI * notes[voice ? note >> 2 : note]) / RATE,
    );
    let sum = 0;
    for (let partial = 1; partial <= harmonics; partial++) {
      sum +=
        (Math.sin(phases[0] * partial) + (harmonics > 1 ? Math.sin(phases[1] * partial) : 0)) /
        partial;
    }
    return sum / 5;
  });
}

test.each([
  ['silence', () => new Float32Array(5 * RATE)],
  ['noise', () => noise(30 * RATE, 0.3)],
  ['a bare leader in noise', () => tape(new Uint8Array(), { leader: 20, quality: 12 })],
  ['chords', () => music(0.25, 300, 4)],
  ['a quick high melody', () => music(0.06, 700, 1)],
])('%s gives no bytes', (_, sound) => {
  expect(decodeSamples([sound()], RATE).events).toEqual([]);
});

test('whatever the encoder writes is read back, however the sound is cut up', () => {
  const modes = fc.constantFrom(
    ...MODES.keys(),
    '1200:2400/4800',
    '110:1070/1270',
    '300:2400/1200',
  );
  const rates = fc.constantFrom(11_025, 22_050, 44_100);
  const waves = fc.constantFrom('sine', 'square');
  const all = [
    fc.uint8Array({ minLength: 1 }),
    modes,
    rates,
    waves,
    fc.integer({ min: 50, max: 9999 }),
  ] as const;
  fc.assert(
    fc.property(...all, (bytes, name, rate, wave, piece) => {
      const [mode, framing] = [parseMode(name), STANDARD_FRAMING];
      const sound = joined(
        ...encode(bytes, { mode, framing, rate, wave, leader: 0.4, trailer: 0.1, level: 0.5 }),
      );
      const told = MODES.has(name) && bytes.length > 3 ? {} : { mode, framing };
      expect(decodeSamples([sound], rate, { framing, ...told }, piece).bytes).toEqual(bytes);
    }),
  );
});
