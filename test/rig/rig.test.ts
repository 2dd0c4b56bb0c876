import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError, UserErrors } from '../../src/shared/errors.js';
import { rigOf } from '../support/files.js';

const RIG = `format: 1
devices:
  wheels: { profile: cinematix-wheels, serial: /dev/none }
chain:
  hall: { unit: barr, decay: 4.5 s, mix: 0.25 }
pages:
  größe:
    - { from: wheels.wheel1, to: hall.decay, range: [1.5 s, 20 s], takeover: jump }
`;

test.each([
  ['chain:', 'chian:', ':4: Unknown key "chian". Did you mean "chain"?'],
  ['unit: barr', 'unit: bar', ':5: Unknown unit "bar". Did you mean "barr"?'],
  ['decay: 4.5', 'decya: 4.5', ':5: Unknown hall parameter "decya". Did you mean "decay"?'],
  ['4.5 s', '90 s', ':5: "90 s" is out of range for hall.decay. Use 300 ms to 60 s.'],
  ['-wheels', '-weels', ':3: Unknown profile "cinematix-weels". Did you mean "cinematix-wheels"?'],
  ['wheels.wheel1', 'wheels.whel1', ':8: Unknown element "whel1". Did you mean "wheel1"?'],
  ['wheels.wheel1', 'weels.wheel1', ':8: Unknown device "weels". Did you mean "wheels"?'],
  ['hall.decay', 'hal.decay', ':8: Unknown target "hal". Did you mean "hall"?'],
  ['takeover: jump', 'takover: jump', ':8: Unknown key "takover". Did you mean "takeover"?'],
  ['  hall:', '  tempo:', ':5: "tempo" is built in.'],
  ['  hall:', '\thall:', ':5: Tabs are not allowed as indentation. Indent with spaces.'],
  ['format: 1', 'format: 2', ':1: This rig has format 2, from a newer Tapehall.'],
  ['mix: 0.25', 'Decay: 1', ':5: "Decay" is here twice'],
])('%j written as %j is named with its line', async (right, wrong, message) => {
  await expect(rigOf(RIG.replace(right, wrong))).rejects.toThrow(`rig.yaml${message}`);
});

test('all the mistakes are shown together', async () => {
  const wrong = RIG.replace('mix', 'mixx').replace('jump', 'jmup');
  await expect(rigOf(wrong)).rejects.toThrow(/:5: .*\n.*:8: /);
});

test.each([
  ['a byte-order mark', `\uFEFF${RIG}`],
  ['CRLF', RIG.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\uFEFF${RIG}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${RIG}`, 'utf16le').swap16()],
  ['decomposed accents', RIG.normalize('NFD')],
  ['other letter case', RIG.replace(/chain|jump|barr|decay|wheel1| s/g, (w) => w.toUpperCase())],
  ['decimal commas', RIG.replace(/(\d)\.(\d)/g, '$1,$2')],
  ['no space before the unit', RIG.replaceAll(' s,', 's,')],
])('reads the same with %s', async (_, variant) => {
  const [clean, read] = [await rigOf(RIG), await rigOf(variant)];
  expect(read.chain.get('hall')!.values).toEqual(clean.chain.get('hall')!.values);
  expect(read.mappings).toEqual(clean.mappings);
});

test.each([
  ['a legacy code page', Buffer.from(RIG, 'latin1'), /:7: .*other than UTF-8/],
  ['over a megabyte', `#${'x'.repeat(1 << 20)}`, /limit of 1 MB/],
  ['deep nesting', `a: ${'['.repeat(100_000)}`, /nested more than 16/],
  [
    'an alias bomb',
    [...'bcdefghi'].reduce(
      (text, name, index) => `${text}\n${name}: &${name} [${`*${'abcdefgh'[index]},`.repeat(9)}]`,
      'a: &a [1,1,1,1,1,1,1,1,1]',
    ),
    /over 200000 values/,
  ],
])('refuses %s', async (_, text, message) => {
  await expect(rigOf(text)).rejects.toThrow(message);
});

test('a damaged rig loads, or is refused with its file named', async () => {
  const insert = fc.oneof(fc.constantFrom(...'{}[]:,-&*!|>#"\n\t ?'), fc.string({ maxLength: 3 }));
  const edits = fc.array(fc.tuple(fc.nat(RIG.length), fc.nat(8), insert), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const text = changes.reduce(
        (rig, [at, cut, added]) => rig.slice(0, at) + added + rig.slice(at + cut),
        RIG,
      );
      await rigOf(text).catch((error) => {
        expect(error instanceof UserError || error instanceof UserErrors, error).toBe(true);
        expect(error.message).toContain('rig.yaml');
      });
    }),
  );
});
