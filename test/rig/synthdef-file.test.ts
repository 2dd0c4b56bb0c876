import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeUnit } from '../../src/rig/schema/unit.js';
import { readSynthDef } from '../../src/rig/synthdef-file.js';
import { UserError } from '../../src/shared/errors.js';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';
import { damaged } from '../support/damage.js';
import { render } from '../support/sound.js';

/** Version 1, written from the format: `|out, level = 0.25| Out.ar(out, K2A.ar(level))`. */
const OLD = Buffer.from(
  `53436766 00000001 0001  03 6f6c64  0000  0002 00000000 3e800000
  0002 03 6f7574 0000 05 6c6576656c 0001
  0003 07 436f6e74726f6c 01 0000 0002 0000 01 01
       03 4b3241 02 0001 0001 0000 0000 0001 02
       03 4f7574 02 0002 0000 0000 0000 0000 0001 0000
  0000`.replace(/\s/g, ''),
  'hex',
);

test('a SynthDef of version 1 is read, and plays', async () => {
  expect(Object.fromEntries(readSynthDef(OLD, 'old').controls)).toEqual({ out: 0, level: 0.25 });
  const files = { 'units/old.scsyndef': OLD };
  const { right } = await render(
    'chain: { it: { unit: old, level: 0.5 } }',
    ['--tail', '1'],
    files,
  );
  expect(right.at(-1)).toBe(0.5);
});

test('a damaged SynthDef gives sound parameters, or is refused in our own words', () => {
  const whole = readFileSync(join(PACKAGE_ROOT, 'units/master/master.scsyndef'));
  fc.assert(
    fc.property(fc.oneof(damaged(OLD), damaged(whole)), (bytes) => {
      let facts;
      try {
        facts = readSynthDef(bytes, 'it');
      } catch (error) {
        return error instanceof UserError;
      }
      return [...describeUnit(facts, undefined).parameters.values()].every(
        (spec) =>
          Number.isFinite(spec.default) && spec.min <= spec.default && spec.default <= spec.max,
      );
    }),
  );
});
