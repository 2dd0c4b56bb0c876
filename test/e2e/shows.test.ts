import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { peak } from '../../bench/signal/basics.js';
import { readStereo } from '../../bench/signal/wav.js';
import { hashOf } from '../../src/rig/show-file.js';
import { startBox, tapehall } from '../support/box.js';
import { tempFolder, writeShow, type Files } from '../support/files.js';
import { unitFiles } from '../support/units.js';

const RIG = `requires: '>=0.1'
audio: { driver: dummy }
devices: { desk: { profile: desk } }
chain: { it: { unit: buzz }, hall: { unit: barr } }
pages: { packed: [{ from: desk.dial, to: hall.mix, call: tricks.same }] }`;

let library: Files;
beforeAll(async () => {
  library = {
    ...(await unitFiles({ buzz: '|out, hertz = 110| Out.ar(out, Saw.ar(hertz, 0.2))' })),
    'profiles/desk.yaml': 'match: Desk\nelements: { dial: { cc: 1 } }',
    'profiles/unused.yaml': 'elements: { dial: { cc: 1 } }',
    'modules/tricks.mjs': 'export const same = (value) => value;',
    'presets/high.json': '{ "values": { "it.hertz": 330 } }',
  };
});

const inHome = (home: string, ...args: string[]) =>
  tapehall(args, { env: { TAPEHALL_HOME: home } });

async function pack() {
  const [home, show] = [tempFolder(library), dirname(writeShow(RIG))];
  const file = join(tempFolder(), 'packed.show');
  const { stdout, stderr } = await inHome(home, 'show', 'pack', show, '--out', file, '--json');
  expect(stderr).toBe('');
  return { home, show, file, lock: JSON.parse(stdout).lock };
}

async function soundOf(home: string, show: string) {
  const out = join(tempFolder(), 'out.wav');
  await inHome(home, 'render', show, '--out', out, '--tail', '1', '--set', 'preset=high');
  return (await readStereo(out)).left;
}

test('a show packed in one home renders the same in an empty one, and a box switches to it', async () => {
  const { home, show, file, lock } = await pack();
  expect(lock).toMatchObject({
    scsynth: expect.stringMatching(/^3\./),
    ugens: expect.arrayContaining(['Saw']),
  });
  expect(Object.keys(lock.files)).not.toContain('profiles/unused.yaml');
  const empty = tempFolder();
  const installed = await inHome(empty, 'show', 'install', file, '--as', 'tour');
  expect(installed.stdout).toMatch(/carries code.*modules\/tricks.mjs/);
  const [before, after] = [
    await soundOf(home, show),
    await soundOf(empty, join(empty, 'shows/tour')),
  ];
  expect(peak(before)).toBeGreaterThan(0.1);
  expect(after.every((sample, at) => sample === before[at])).toBe(true);
  expect((await inHome(empty, 'show', 'install', file, '--as', 'tour')).stderr).toContain(
    'already',
  );

  const box = await startBox('audio: none', {}, empty);
  await box.json('show', 'use', 'tour');
  await expect.poll(async () => (await box.cli('page')).stdout).toContain('packed');
  expect(await box.json('show', 'list')).toEqual({ shows: ['default', 'tour'], current: 'tour' });
});

test('what is damaged, missing, incompatible or outside the show is named, and nothing changes', async () => {
  const { file } = await pack();
  const whole = readFileSync(file);
  const altered = (files: Files | Record<string, undefined>, isLocked = true) => {
    const show = JSON.parse(gunzipSync(whole).toString());
    for (const [path, content] of Object.entries(files)) {
      show.files[path] = content && Buffer.from(content).toString('base64');
      if (isLocked && content) show.lock.files[path] = hashOf(Buffer.from(content));
    }
    return gzipSync(JSON.stringify(show));
  };
  const strange = Buffer.from(library['units/buzz.scsyndef'])
    .toString('latin1')
    .replace('Saw', 'Sow');
  const home = join(tempFolder(), 'home');
  for (const [bytes, message] of [
    [whole.subarray(0, -20), /cut short/],
    [altered({ 'profiles/desk.yaml': 'x' }, false), /profiles\/desk.yaml is damaged/],
    [altered({ 'presets/high.json': undefined }), /presets\/high.json is missing/],
    [altered({ '../../outside': 'x' }), /would lead outside/],
    [altered({ 'rig.yaml': RIG.replace('>=0.1', '>=99') }), /rig.yaml:1: .*>=99/],
    [altered({ 'units/buzz.scsyndef': Buffer.from(strange, 'latin1') }), /buzz.scsyndef.*Sow/],
  ] as const) {
    writeFileSync(file, bytes);
    for (const verb of ['verify', 'install']) {
      const { code, stderr } = await inHome(home, 'show', verb, file);
      expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    }
    expect(existsSync(home) ? readdirSync(home) : []).toEqual([]);
  }
});
