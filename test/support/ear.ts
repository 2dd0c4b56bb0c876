import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import type { TestBox } from './box.js';
import { tempFolder } from './files.js';
import { launch } from './processes.js';
import { jackEnv, RATE } from './sound.js';

const WINDOW = RATE / 20;

/** Listens to a box's left output all through a test. Each call gives the peak of sound not yet made. */
export async function earOn(box: TestBox, client = 'SuperCollider') {
  const file = join(tempFolder(), 'heard.wav');
  const args = ['-f', file, '-d', '600', '-b', '32', '-B', '1000000', `${client}:out_1`];
  launch('jack_rec', args, { env: await jackEnv(box) });
  await expect.poll(() => existsSync(file)).toBe(true);
  const descriptor = openSync(file, 'r');
  onTestFinished(() => closeSync(descriptor));
  const size = () => fstatSync(descriptor).size;
  return async () => {
    const [samples, from] = [new Int32Array(WINDOW), size()];
    await expect.poll(size).toBeGreaterThan(from + 2 * samples.byteLength);
    readSync(descriptor, samples, 0, samples.byteLength, size() - samples.byteLength);
    return Math.max(...Array.from(samples, Math.abs)) / 2 ** 31;
  };
}
