import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { RigEditor } from '../../src/instrument/rig-editor.js';
import { applyChange, type Change } from '../../src/rig/editing/changes.js';
import { parseSyntax } from '../../src/rig/reading/parse.js';
import { homeFolder } from '../../src/shared/paths.js';
import { loadRig } from '../../src/units/load-rig.js';
import { tapehall } from '../support/box.js';
import { writeShow } from '../support/files.js';
import { randomFrom, randomYaml, type Data } from '../support/random-yaml.js';

const HEAD = '# mine\ndevices: {k: {serial: /dev/none}}   # odd   spacing\n';
const [A, B] = [
  '  # first\n  a: {unit: barr}  # near\n',
  '  b:\n    unit:   echo\n    mix: 5% # low\n',
];
const split = (...branches: string[]) =>
  `chain:\n  both:\n    parallel:\n${branches.map((one) => `      ${one}\n`).join('')}`;
const TAPE = '  tape:\n    unit: echo\n    # feedback: 90%\n\n    # mix: 5%\n';
const [LOOP, WET] = ['loop: {unit: looper}', 'two: {unit: looper, dry: off}'];
const FAR = 'far: {unit: barr, mix: 100%}';
const TAP = 'ear: {unit: barr, mix: 100%, tap: on}';

type Edit = (editor: RigEditor) => Promise<unknown>;
const add =
  (unit: string, name?: string): Edit =>
  (editor) =>
    editor.chainAdd({ unit, name });
const remove =
  (name: string, unmap?: string): Edit =>
  (editor) =>
    editor.chainRemove({ name, unmap });
const move =
  (name: string, way: string): Edit =>
  (editor) =>
    editor.chainMove({ name, way });

function editing(text: string) {
  const file = writeShow(text);
  return {
    editor: new RigEditor(file, homeFolder(), loadRig),
    read: () => readFileSync(file, 'utf8'),
  };
}

test.each<[string, Edit, string]>([
  ['', add('echo'), '\nchain:\n  echo: { unit: echo }\n'],
  [
    'chain: {echo: {unit: barr}}',
    add('echo'),
    'chain: {echo: {unit: barr}, echo-2: { unit: echo }}',
  ],
  [`chain:\n${A}\n# end`, add('echo', 'Zoë'), `chain:\n${A}  Zoë: { unit: echo }\n\n# end`],
  [`chain:\n${A}\n${B}tempo: 99`, move('B', 'earlier'), `chain:\n${B}\n${A}tempo: 99`],
  [
    'chain: {a: {unit: barr},  b: {unit: echo}}',
    move('a', 'later'),
    'chain: {b: {unit: echo},  a: {unit: barr}}',
  ],
  [split('dry: {}') + A, move('a', 'earlier'), split('dry: {}').replace('\n', `\n${A}`)],
  [`chain:\n${A}${B}`, remove('b'), `chain:\n${A}  # low\n`],
  ['chain:\n  a: {unit: barr}\ntempo: 99', remove('a'), 'chain:\ntempo: 99'],
  ['chain:\n  a: &x {unit: barr}\n  b: *x\n', remove('a'), 'chain:\n  b: &x { unit: barr }\n'],
  [split('dry: {}', 'far: { a: {unit: barr} }'), remove('a'), split('dry: {}')],
  [split(LOOP, WET), remove('loop'), split('loop: {}', WET)],
  [split(LOOP, WET), remove('two'), split(LOOP)],
  [split('near: {a: {unit: echo}}', FAR), remove('a'), split('near: {}', FAR)],
  [split('loop:', '  unit: looper', WET), remove('loop'), split('loop:', '  {}', WET)],
  [split(WET, FAR), remove('far'), split(WET)],
  [split(LOOP, TAP), remove('loop'), split(TAP)],
  [split(TAP, FAR), remove('ear'), split('ear: {}', FAR)],
  [split(LOOP) + A, move('both', 'later'), split(LOOP).replace('\n', `\n${A}`)],
  [`chain:\n${TAPE}${A}`, move('a', 'earlier'), `chain:\n${A}${TAPE}`],
  [`chain:\n${A}${TAPE}`, move('a', 'later'), `chain:\n${TAPE}${A}`],
  [`chain:\n${TAPE}`, add('echo'), `chain:\n${TAPE}  echo: { unit: echo }\n`],
  [`chain:\n${A}${TAPE}`, remove('tape'), `chain:\n${A}  # feedback: 90%\n  # mix: 5%\n`],
  [split('a: {unit: barr}') + B, remove('a'), `chain:\n${B}`],
  [
    `chain: {a: {unit: barr}, ab: {unit: lfo}}\nkeep: [a.mix, ab]\nmappings:
  - {from: k.cc1, to: [a.mix, ab.rate]}\npages:\n  one:\n  - {from: ab.value, to: A.size, depth: 9%}\n`,
    remove('a', 'yes'),
    'chain: {ab: {unit: lfo}}\nkeep: [ab]\nmappings:\n  - {from: k.cc1, to: [ab.rate]}\npages:\n  one:\n',
  ],
])(
  'a change of the chain in %j leaves the rest as typed, and is undone',
  async (before, edit, after) => {
    for (const lineEnd of ['\n', '\r\n']) {
      const typed = (text: string) => (HEAD + text).replaceAll('\n', lineEnd);
      const { editor, read } = editing(typed(before));
      await edit(editor);
      expect(read()).toBe(typed(after));
      await editor.undo();
      expect(read()).toBe(typed(before));
    }
  },
);

test('what would break the rig is refused in plain words', async () => {
  const text = `${HEAD}${split('c: {unit: barr}', 'dry: {}')}${A}${B}mappings: [{from: k.cc1, to: a.mix}]
schedule:
  - { at: '0 9 * * *', to: b.mix, value: 0 }`;
  const { editor, read } = editing(text);
  const cases: [Edit, RegExp][] = [
    [remove('a'), /a has mappings: k.cc1 -> a.mix. Give --unmap/],
    [remove('b', 'yes'), /The chain is as it was. It would break this line: - \{ at/],
    [remove('master'), /Unknown unit "master"/],
    [remove('both'), /both is a parallel/],
    [move('bot', 'later'), /Unknown unit "bot"/],
    [(one) => one.redo(), /no change to redo/],
    [move('b', 'later'), /b is last already/],
    [move('c', 'later'), /branches have no order/],
    [add('eco'), /"eco".*"echo"/s],
    [add('echo', 'K'), /"K" is taken/],
    [add('echo', 'x: {unit: barr}\n  y'), /cannot be a name/],
  ];
  for (const [edit, words] of cases) await expect(edit(editor)).rejects.toThrow(words);
  expect(read()).toBe(text);
});

test('the command line makes the same edits', async () => {
  const rig = writeShow(`${HEAD}chain:\n${A}mappings: [{from: k.cc1, to: a.mix}]\n`);
  const chain = async (...args: string[]) =>
    (await tapehall(['chain', ...args, '--rig', rig])).stdout;
  expect(await chain('add', 'echo')).toBe('added echo\n');
  expect(await chain('move', 'echo', 'earlier')).toBe('moved echo earlier\n');
  expect(await chain('remove', 'a', '--unmap')).toBe('removed k.cc1 -> a.mix\nremoved a\n');
});

test('in a rig of any style, the units come out as asked and every comment stays', () => {
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const random = randomFrom(seed);
      const unitFor = (name: string): [string, Data] => [name, { unit: 'barr', mix: name }];
      let units = ['a', 'b', 'c'].map(unitFor);
      const data = { tempo: 'x', chain: Object.fromEntries(units), tuning: 'y' };
      const { text: first, comments } = randomYaml(data, random, false);
      for (let [text, edits] = [first, 0]; edits < 4; edits++) {
        const place = random.below(units.length);
        const [name] = units[place] ?? [];
        let change: Change = { type: 'add unit', name: `n${edits}`, unit: 'echo' };
        if (place > 0 && random.chance(0.6)) {
          change = { type: 'move unit', name, way: 'earlier' };
          units = units.toSpliced(place - 1, 2, units[place], units[place - 1]);
        } else if (name && random.chance(0.7)) {
          change = { type: 'remove unit', name, unmaps: false };
          units = units.toSpliced(place, 1);
        } else units = [...units, [change.name, { unit: 'echo' }]];
        const story = `${JSON.stringify(change)}\n${text}`;
        const edit = () => applyChange(text, parseSyntax(text, 'rig.yaml'), change).text;
        expect(edit, story).not.toThrow();
        text = edit();
        const { chain, ...rest } = parse(text);
        expect([Object.entries(chain ?? {}), rest], story).toEqual([
          units,
          { tempo: 'x', tuning: 'y' },
        ]);
        const lines = text.split('\n');
        expect(
          comments.filter((one) => !lines.some((line) => line.endsWith(one))),
          story,
        ).toEqual([]);
      }
    }),
  );
});
