import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { joined } from '../../bench/signal/damage.js';
import {
  contentsOf,
  decodeSamples,
  randomBytes,
  readTogether,
  wornTape,
  wrongBytes,
} from '../../bench/signal/tape.js';
import { BlockGatherer, toBlocks } from '../../src/kcs/blocks.js';
import { combineRecordings } from '../../src/kcs/copies/combining.js';
import { withoutEchoes } from '../../src/kcs/copies/echoes.js';
import { Reading } from '../../src/kcs/copies/reading.js';
import { Repeats } from '../../src/kcs/copies/repeats.js';
import { Decoder } from '../../src/kcs/decoder/decoder.js';
import { STANDARD_FRAMING } from '../../src/kcs/framing.js';
import { MODES } from '../../src/kcs/modes.js';

const RATE = 12_000;
const SPEEDS = [0.94, 1, 1.05];
const [A, B] = [randomBytes(200, 1), randomBytes(150, 2)];
const LINES = new Uint8Array(
  Buffer.from('THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG\r\n'.repeat(22)),
);

const tape = (bytes: Uint8Array, wear = {}) =>
  wornTape(bytes, { rate: RATE, quality: 25, ...wear });
const withDropout = (sound: Float32Array, at: number) =>
  sound.fill(0, at * RATE, (at + 0.3) * RATE);
const bytesOf = (...parts: Uint8Array[]) => new Uint8Array(Buffer.concat(parts));

function onOneTape(sounds: Float32Array[], keepsClean = true) {
  const { reading } = decodeSamples([joined(...sounds)], RATE);
  return contentsOf(new Repeats(reading).combine(keepsClean));
}

describe('several recordings', () => {
  test.each([
    ['random bytes', randomBytes(1000)],
    ['one line over and over', LINES],
  ])('of %s at 9 dB and three speeds have under 5 wrong in 1,000', (_, bytes) => {
    const sounds = SPEEDS.map((speed, seed) => tape(bytes, { quality: 9, speed, seed }));
    expect(wrongBytes(bytes, decodeSamples([sounds[0]], RATE).bytes)).toBeGreaterThan(50);
    expect(wrongBytes(bytes, readTogether(sounds, RATE).bytes)).toBeLessThan(5);
  });

  test("two fill each other's dropouts, and one may be only a part", () => {
    const part = withDropout(tape(A, { seed: 2, speed: 1.03 }), 6).subarray(2.02 * RATE);
    const { bytes, events } = readTogether([withDropout(tape(A), 4), part], RATE);
    expect(bytes).toEqual(A);
    expect(events).toContainEqual(expect.objectContaining({ type: 'combined', copies: 2 }));
  });

  test('one of another program follows as it is, and is named', () => {
    const { bytes, events } = readTogether([tape(A), tape(B), tape(A, { seed: 2 })], RATE);
    expect(bytes).toEqual(bytesOf(A, B));
    expect(events).toContainEqual({ type: 'unlike', time: 0, file: '1' });
  });
});

test.each([
  ['a byte changed', A.with(100, A[100] ^ 4)],
  ['a line added', bytesOf(A.subarray(0, 100), B.subarray(0, 12), A.subarray(100))],
  ['only its end in common', bytesOf(B.subarray(0, 60), A.subarray(80))],
])('a version with %s is no copy, on one tape or on two', (_, version) => {
  const sounds = [tape(A), tape(version)];
  expect(onOneTape(sounds, false).bytes).toEqual(bytesOf(A, version));
  expect(readTogether(sounds, RATE).bytes).toEqual(bytesOf(A, version));
});

test.each([0.1, 0.5])(
  'a dropout of %f s is reported as missing bytes, until a copy fills it',
  (seconds) => {
    const sound = tape(A).fill(0, 3 * RATE, (3 + seconds) * RATE);
    const gapsIn = ({ events }) => events.filter(({ type }) => type === 'gap');
    const { bytes, events } = decodeSamples([sound], RATE);
    expect(gapsIn({ events })).toMatchObject([
      { bytes: expect.closeTo(A.length - bytes.length, -0.7) },
    ]);
    expect(gapsIn(readTogether([sound, tape(A, { seed: 2 })], RATE))).toEqual([]);
  },
);

test('print-through is left out, but a faint program of its own is not', () => {
  const [loud, room] = [tape(A, { quality: 60, leader: 0.3 }), new Float32Array(3 * RATE)];
  const sound = joined(room, loud, room);
  const turn = 1.7 * RATE;
  const printed = sound.map(
    (one, at) => one + ((sound[at - turn] ?? 0) + (sound[at + turn] ?? 0)) / 25,
  );
  const { bytes, reading } = decodeSamples([printed], RATE);
  expect(bytes.length).toBeGreaterThan(A.length + 30);
  expect(contentsOf(withoutEchoes(reading)).bytes).toEqual(A);
  const faint = tape(B.subarray(0, 40)).map((one) => one / 25);
  const both = decodeSamples([joined(loud, faint)], RATE).reading;
  expect(contentsOf(withoutEchoes(both)).bytes).toEqual(bytesOf(A, B.subarray(0, 40)));
});

test.each([0, 0.2])(
  'nor is the faint end of one whose lines repeat, after a dropout of %f s',
  (seconds) => {
    const sound = tape(LINES.subarray(0, 180), {
      quality: 60,
      levels: (time) => Array(2).fill(time > 5 ? -25 : 0),
    });
    const { bytes, reading } = decodeSamples([sound.fill(0, 5 * RATE, (5 + seconds) * RATE)], RATE);
    expect(bytes.length).toBeGreaterThan(170);
    expect(contentsOf(withoutEchoes(reading)).bytes).toEqual(bytes);
  },
);

describe('on one tape', () => {
  const noisy = (bytes: Uint8Array, seed: number) => tape(bytes, { quality: 10, seed });

  test('worn copies become one', () => {
    const { bytes, events } = onOneTape([1, 2, 3].map((seed) => noisy(A, seed)));
    expect(bytes).toEqual(A);
    expect(events.at(-1)).toMatchObject({ type: 'combined', copies: 3 });
  });

  test('so do those of a header and its data', () => {
    const header = randomBytes(16, 3);
    const copy = (at: number) => [tape(header), withDropout(tape(A), at)];
    expect(onOneTape([...copy(3), ...copy(5)]).bytes).toEqual(bytesOf(header, A));
  });

  test('copies with another program between them are both mended', () => {
    const sounds = [withDropout(tape(A), 3), tape(B), withDropout(tape(A), 5)];
    expect(onOneTape(sounds).bytes).toEqual(bytesOf(A, B, A));
  });

  test('clean copies all stay, unless one is asked for', () => {
    expect(onOneTape([tape(A), tape(A)]).bytes).toEqual(bytesOf(A, A));
    expect(onOneTape([tape(A), tape(A)], false).bytes).toEqual(A);
  });

  test('lines that repeat within a program all stay', () => {
    const sound = withDropout(tape(LINES, { mode: MODES.get('kcs-1200') }), 4);
    expect(onOneTape([sound], false).bytes).toEqual(decodeSamples([sound], RATE).bytes);
  });
});

test('a preset at 9 dB loads from the odds of its three passes', () => {
  const [parcel, gatherer] = [randomBytes(140), new BlockGatherer()];
  const gathered: unknown[] = [];
  const decoder = new Decoder(
    RATE,
    1,
    (event, evidence) =>
      event.type === 'byte' && gathered.push(gatherer.push(event.value, evidence)),
    { isLive: true },
  );
  decoder.push([tape(toBlocks(parcel), { quality: 9 })]);
  expect(gathered.find(Boolean)).toEqual(parcel);
});

/** As a decoder would give it, with some stretches lost. */
function readingOf(bytes: Uint8Array, isLost: (at: number) => boolean) {
  const reading = new Reading();
  reading.hear({ type: 'found', time: 0, mode: MODES.get('kcs-300')!, framing: STANDARD_FRAMING });
  let missed = 0;
  bytes.forEach((value, time) => {
    const odds = Array.from({ length: 9 }, (_, bit) => (((value | 256) >> bit) & 1 ? 12 : -12));
    const evidence = {
      odds,
      isSound: true,
      isFirm: true,
      isLed: false,
      missed,
      isCut: missed > 0,
      level: 0,
    };
    if (!isLost(time)) reading.hear({ type: 'byte', time, value }, evidence);
    missed = isLost(time) ? missed + 1 : 0;
  });
  return reading;
}

test('whatever each of two recordings lacks, however long they are, the other fills in', () => {
  const losses = fc.array(fc.tuple(fc.nat(1), fc.integer({ min: 1, max: 200 })), {
    maxLength: 30,
    size: 'max',
  });
  fc.assert(
    fc.property(losses, fc.nat(), (gaps, seed) => {
      const bytes = randomBytes(300 * gaps.length + 100, seed);
      const recordings = [0, 1].map((side) => {
        const isLost = (at: number) => {
          const [loser, length = 0] = gaps[Math.floor(at / 300)] ?? [];
          return loser === side && at % 300 >= 300 - length;
        };
        return { file: String(side), reading: readingOf(bytes, isLost) };
      });
      expect(contentsOf(Reading.joined(combineRecordings(recordings))).bytes).toEqual(bytes);
    }),
    { numRuns: 12 },
  );
});
