import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { twoBoxes } from '../support/two-boxes.js';

const CHAIN = 'chain: { modem: { unit: kcs }, hall: { unit: barr, mix: 0.9 } }';

test('a preset, then a rig, goes from one box to another, but only when armed', async () => {
  const { from, to } = await twoBoxes(`${CHAIN} # by tape`, CHAIN);
  await from.cli('set', 'hall.decay', '12.345');
  await from.cli('set', 'hall.predelay', '1/8');
  await from.json('preset', 'save', 'größe');
  const save = (...args: string[]) => from.follow('kcs', 'save', '--leader', '1', ...args);

  const listener = to.follow('kcs', 'listen');
  await expect.poll(() => listener.stderr).toContain('listening');
  await save('--mode', 'kcs-1200').ended;
  await expect.poll(listener.events).toContainEqual(expect.objectContaining({ type: 'pause' }));
  expect(await to.json('preset', 'list')).toEqual([]);

  const load = async (...args: string[]) => {
    const loading = to.follow('kcs', 'load');
    await expect.poll(() => loading.stderr).toContain('Play the tape');
    const saving = save(...args);
    expect(await loading.ended, loading.stderr).toBe(0);
    await saving.stop();
  };
  await load('größe');
  expect(await to.json('get')).toEqual(await from.json('get'));
  expect(await to.json('preset', 'list')).toEqual(['größe']);
  await load('--rig', '--mode', 'kcs-1200');
  expect(readFileSync(to.rigFile, 'utf8')).toBe(readFileSync(from.rigFile, 'utf8'));
});

test('a tape plays the box', async () => {
  const { from, to } = await twoBoxes(
    'chain: { modem: { unit: kcs } }',
    `${CHAIN}
mappings:
  - { from: modem.carrier, to: hall.width, value: 0 }
  - { from: modem.byte, to: hall.mix, input: [0, 100] }
  - { from: modem.byte65, to: hall.size, value: 1 }
  - { from: modem.message, to: hall.freeze, value: on }`,
  );
  const listener = to.follow('kcs', 'listen');
  await expect.poll(() => listener.stderr).toContain('listening');
  await from.cli('kcs', 'send', 'A TAPE 2');
  await expect
    .poll(() => to.json('get'))
    .toMatchObject({ 'hall.width': 0, 'hall.mix': 0.5, 'hall.size': 1, 'hall.freeze': 1 });
  const bytes = listener.events().flatMap(({ value }) => value ?? []);
  expect(String(Buffer.from(bytes))).toBe('A TAPE 2');
});
