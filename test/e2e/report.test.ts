import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startBox } from '../support/box.js';
import { tempFolder } from '../support/files.js';

test('doctor --report tells of the machine and the log, and holds no token', async () => {
  const box = await startBox('audio: none');
  const token = new URL(await box.panelUrl('127.0.0.2')).searchParams.get('token')!;
  const [folder, secret] = [tempFolder({ 'notes.txt': 'mine' }), 'hunter2'];
  writeFileSync(
    box.rigFile,
    `chain: { a: { unit: "${token}" }, b: { unit: "password=${secret}" } }`,
  );
  await expect.poll(() => box.daemon.stderr).toContain(secret);
  const { stdout } = await box.cli('doctor', '--report', join(folder, 'report.txt'));
  expect(stdout).toContain(`Wrote ${join(folder, 'report.txt')}`);
  const report = readFileSync(join(folder, 'report.txt'), 'utf8');
  expect(report).toMatch(
    /scsynth \d[^]*== kernel\nLinux[^]*== cards[^]*== I2C[^]*box's log\n.*Unknown unit/,
  );
  for (const text of [token, secret]) expect(report).not.toContain(text);
  expect((await box.cli('doctor', '--report', join(folder, 'notes.txt'))).stderr).toContain(
    'left alone',
  );
  expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe('mine');
});
