import fc from 'fast-check';
import { expect, test } from 'vitest';
import { randomBytes } from '../../bench/signal/tape.js';
import { BlockGatherer, toBlocks } from '../../src/kcs/blocks.js';

const PARCEL = randomBytes(200);
const TAPE = [...toBlocks(PARCEL)];
const PASS = TAPE.length / 3;

function gather(bytes: number[]) {
  const gatherer = new BlockGatherer();
  return bytes.map((byte) => gatherer.push(byte)).find(Boolean);
}

test.each([
  ['after one clean pass', TAPE.slice(0, PASS), PARCEL],
  ['when joined late', TAPE.slice(PASS + 100), PARCEL],
  ['with bytes lost', TAPE.filter((_, at) => at % 400 !== 20), PARCEL],
  [
    'with every copy of every block damaged',
    TAPE.map((byte, at) => (at % 41 === 40 ? ~byte & 255 : byte)),
    PARCEL,
  ],
  [
    'never, if one block is gone from every pass',
    TAPE.filter((_, at) => at % PASS > 30),
    undefined,
  ],
])('a parcel arrives %s', (_, bytes, expected) => {
  expect(gather(bytes)).toEqual(expected);
});

test('under any damage a parcel is whole or absent', () => {
  const damage = fc.array(fc.tuple(fc.nat(TAPE.length), fc.nat(40), fc.array(fc.nat(255))), {
    maxLength: 30,
    size: 'max',
  });
  fc.assert(
    fc.property(damage, (edits) => {
      const bytes = edits.reduce(
        (tape, [at, cut, added]) => tape.toSpliced(at, cut, ...added),
        TAPE,
      );
      expect(gather(bytes) ?? PARCEL).toEqual(PARCEL);
    }),
  );
});
