import { beforeAll, expect, test } from 'vitest';
import { DUMMY_AUDIO, startBox } from '../support/box.js';
import type { Files } from '../support/files.js';
import { unitFiles } from '../support/units.js';

let units: Files;
beforeAll(async () => {
  units = await unitFiles({
    signal: `|out, hertz = 440, tone = 0.5, noise = 0, clicks = 0|
      var bursts = WhiteNoise.ar(Decay.ar(Impulse.ar(2.5), 0.05) * clicks);
      Out.ar(out, SinOsc.ar(hertz, 0, tone) + WhiteNoise.ar(noise) + bursts)`,
  });
});

const within = (low: number, high: number) =>
  expect.toSatisfy((value) => value >= low && value <= high);

test('each analyser finds the known answer', async () => {
  const names = ['amplitude', 'pitch', 'loudness', 'centroid', 'flatness'];
  const analysers = names.map((name) => `${name}: { unit: ${name} }`).join(', ');
  const box = await startBox(
    `${DUMMY_AUDIO}
chain: { before: { unit: amplitude }, it: { unit: signal }, ${analysers}, asked: { unit: pitch, rate: 0 } }`,
    units,
  );
  const values = () => expect.poll(() => box.json('get'));
  await values().toMatchObject({
    'before.value': 0,
    'amplitude.value': within(0.49, 0.5),
    'pitch.value': within(439, 441),
    'centroid.value': within(430, 460),
    'flatness.value': within(0, 0.02),
    'loudness.value': within(10, 64),
    'asked.value': 0,
  });
  await box.cli('set', 'asked.report');
  await values().toMatchObject({ 'asked.value': within(439, 441) });

  // Loudness about halves for each 10 dB.
  const loud = await box.get('loudness.value');
  await box.cli('set', 'it.tone', '0.05');
  await values().toMatchObject({ 'loudness.value': within(loud / 6, loud / 3) });
  await box.cli('set', 'it.tone', '0');
  await box.cli('set', 'it.noise', '0.5');
  await values().toMatchObject({
    'centroid.value': within(11_500, 12_500),
    'flatness.value': within(0.8, 0.9),
  });
});

test('an onset taps the tempo, and loudness ducks the reverb', async () => {
  const box = await startBox(
    `${DUMMY_AUDIO}
chain: { it: { unit: signal, tone: 0, clicks: 0.8 }, hit: { unit: onset }, ear: { unit: loudness }, hall: { unit: barr } }
mappings:
  - { from: hit.value, to: tempo.tap }
  - { from: ear.value, to: hall.mix, range: [0.9, 0] }`,
    units,
  );
  await expect.poll(() => box.get('tempo')).toEqual(within(146, 154));
  await box.cli('set', 'it.clicks', '0');
  await expect.poll(() => box.get('hall.mix')).toBeGreaterThan(0.89);
  await box.cli('set', 'it.noise', '0.5');
  await expect.poll(() => box.get('hall.mix')).toBeLessThan(0.6);
});
