import { compileSynthDefs } from '../scripts/compile-synthdefs.js';
import { Library } from '../src/rig/library.js';
import { IMPULSE, renderSynth, shareOfCore, type Controls, type SynthRun } from './offline.js';
import { JPVERB } from './peer-reverb.js';
import { printTable, verdict } from './report.js';
import { decibels, noise, rms } from './signal/basics.js';
import { correlation, rt60, tailSpread, timeToDensity } from './signal/reverb-measures.js';

const RATE = 48_000;
const BANDS = [500, 1000, 2000];

// Each is set as near as it goes to a wet, undamped decay of 3 s.
const PEERS = {
  FreeVerb2: 'FreeVerb2.ar(sound[0], sound[1], 1, 0.8, 0)',
  GVerb: 'GVerb.ar(sound.sum / 2, 40, 3, 0, 1, drylevel: 0, maxroomsize: 41)',
};

type Reverb = Pick<SynthRun, 'synthDef' | 'controls'>;

const barr = (controls: Controls = {}): Reverb => ({
  synthDef: new Library([]).unit('barr').synthDef,
  controls: { mix: 1, damping: 20_000, decay: 3, ...controls },
});

async function measure(reverb: Reverb) {
  const response = await renderSynth({ ...reverb, input: IMPULSE, seconds: 6 });
  const sides = [response.left, response.right];
  const decay = rt60(response.left, RATE, 1000);
  return {
    decay,
    density: Math.max(...sides.map((side) => timeToDensity(side, RATE))),
    spread: Math.max(...sides.map((side) => tailSpread(side, RATE, decay))),
    correlation: Math.abs(correlation(response)),
    cpu: await shareOfCore(reverb),
  };
}

async function worstDecayError(settings: readonly (Controls & { decay: number })[]) {
  let worst = 0;
  for (const controls of settings) {
    const { decay } = controls;
    const { left } = await renderSynth({ ...barr(controls), input: IMPULSE, seconds: decay + 1 });
    worst = Math.max(worst, ...BANDS.map((band) => Math.abs(rt60(left, RATE, band) / decay - 1)));
  }
  return worst;
}

async function freezeDrift(): Promise<number> {
  const run = { ...barr(), input: noise(RATE, 0.2), seconds: 64 };
  const { left } = await renderSynth({ ...run, changes: [[1, { freeze: 1 }]] });
  const level = (second: number) =>
    decibels(rms(left.subarray(second * RATE, (second + 1) * RATE)));
  return level(62) - level(1);
}

const percent = (share: number, digits = 1) => `${(share * 100).toFixed(digits)}%`;

export async function benchReverb(): Promise<void> {
  const sources = Object.values(PEERS).map(
    (body) => `SynthDef(\\peer, { |in, out| var sound = In.ar(in, 2); Out.ar(out, ${body}) })`,
  );
  const ours = await measure(barr());
  const all = [ours];
  for (const synthDef of await compileSynthDefs([...sources, JPVERB])) {
    all.push(await measure({ synthDef, controls: {} }));
  }
  printTable('Reverb at 48 kHz', [
    ['', 'barr', ...Object.keys(PEERS), 'JPverb'],
    ['RT60 at 1 kHz', ...all.map(({ decay }) => `${decay.toFixed(2)} s`)],
    ['Time to echo density 0.9', ...all.map(({ density }) => `${(density * 1000).toFixed(0)} ms`)],
    ['Tail spread', ...all.map(({ spread }) => `${spread.toFixed(1)} dB`)],
    ['Left-right correlation', ...all.map((one) => one.correlation.toFixed(2))],
    ['CPU, of one core', ...all.map((one) => percent(one.cpu, 2))],
  ]);
  console.log();

  const byDecay = await worstDecayError([1, 2, 3, 5, 10, 20].map((decay) => ({ decay })));
  const bySize = await worstDecayError(
    [0, 0.3, 0.8, 1].flatMap((size) => [2, 6, 20].map((decay) => ({ size, decay }))),
  );
  const toJpverb = ours.cpu / (all.at(-1)?.cpu ?? NaN);
  const silentTail = (await shareOfCore(barr({ decay: 0.3 }), noise(RATE / 10, 0.1))) / ours.cpu;
  const drift = await freezeDrift();
  const { density, spread } = ours;
  verdict('Worst RT60 error, 1 to 20 s', percent(byDecay), 'within 10%', byDecay <= 0.1);
  verdict('The same at other sizes, from 2 s', percent(bySize), 'within 10%', bySize <= 0.1);
  verdict('Echo density 0.9', `${(density * 1000).toFixed(0)} ms`, 'by 100 ms', density <= 0.1);
  verdict('Tail spread', `${spread.toFixed(2)} dB`, 'at most 6.0 dB', spread <= 6);
  verdict('Correlation', ours.correlation.toFixed(2), 'under 0.2', ours.correlation < 0.2);
  verdict("CPU, to JPverb's", toJpverb.toFixed(2), 'at most 0.2', toJpverb <= 0.2);
  verdict('CPU, silent tail to sound', silentTail.toFixed(2), 'about 1', silentTail <= 1.2);
  verdict('Freeze, after a minute', `${drift.toFixed(2)} dB`, 'within 3 dB', Math.abs(drift) <= 3);
}
