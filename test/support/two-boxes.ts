import { expect, onTestFinished, vi } from 'vitest';
import { startDummy } from '../../src/audio/server/jack.js';
import { startBox } from './box.js';
import { tempFolder } from './files.js';
import { run } from './processes.js';

/** Two boxes on one JACK server, with the first one's output at the second one's input. */
export async function twoBoxes(firstRig: string, secondRig: string) {
  const jack = await startDummy({ rate: 48_000, period: 2048 });
  onTestFinished(() => jack.stop());
  vi.stubEnv('JACK_DEFAULT_SERVER', jack.name);
  const start = (rig: string) => startBox(`audio: { driver: jack }\n${rig}`, {}, tempFolder());
  const [from, to] = [await start(firstRig), await start(secondRig)];
  expect((await run('jack_connect', ['SuperCollider:out_1', 'SuperCollider-01:in_1'])).code).toBe(
    0,
  );
  return { from, to };
}
