import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../src/shared/paths.js';
import { printTable, verdict } from './report.js';
import { mean } from './signal/basics.js';
import { music, speech, tones } from './signal/not-tape.js';
import { randomBytes, wornTape, wrongBytes, type Wear } from './signal/tape.js';
import { writeFloatWav } from './signal/wav.js';

const COMMAND = join(PACKAGE_ROOT, 'bin', 'tapehall.js');
const KCS = ['-q', '-M', '2400', '-S', '1200', '--stopbits', '2', '300'];
const SEEDS = [1, 2, 3, 4, 5];
const SPEEDS = [0.94, 1, 1.05];
const RATE = 48_000;
const BYTES_IN_AN_HOUR = 98_000;
const NO_TAPE_SECONDS = 600;

const CASES: [name: string, wear: Wear, most: number][] = [
  ['Eb/N0 10 dB', { quality: 10 }, Infinity],
  ['Eb/N0 11 dB', { quality: 11 }, 15],
  ['Eb/N0 13 dB', { quality: 13 }, 1],
  ['15% slow, 25 dB', { quality: 25, speed: 0.85 }, 0],
  ['15% fast, 25 dB', { quality: 25, speed: 1.15 }, 0],
  ['5% wow at 2 Hz, 25 dB', { quality: 25, wow: 0.05 }, 0],
  ['High tone 30 dB down, 16 dB', { quality: 16, levels: () => [0, -30] }, 5],
  ['Low tone 30 dB down, 16 dB', { quality: 16, levels: () => [-30, 0] }, 5],
];

const NO_TAPE: [name: string, make: () => Float32Array][] = [
  ['music', () => music(RATE)],
  ['speech', () => speech(RATE)],
  ['a steady tone', () => tones(RATE, 1, [2400])],
  ['two steady tones', () => tones(RATE, 1, [1200], [2400])],
  ['a pulsing tone', () => tones(RATE, 1, [1200, 41])],
  ['two tones by turns', () => tones(RATE, 1, [1200, 50], [2400, 50, 1])],
];

const ours = (...files: string[]) => [COMMAND, 'kcs', 'decode', '--raw', ...files];
const peer = (file: string, ...more: string[]) => [
  'minimodem',
  '--rx',
  '-f',
  file,
  ...more,
  ...KCS,
];
const output = ([program = '', ...args]: string[]) => spawnSync(program, args).stdout;

async function wrongIn(file: string, wear: Wear) {
  const counts: [number[], number[]] = [[], []];
  for (const seed of SEEDS) {
    const bytes = randomBytes(1000, seed);
    await writeFloatWav(file, [wornTape(bytes, { ...wear, seed })], RATE);
    const wrong = (command: string[]) => wrongBytes(bytes, output(command));
    counts[0].push(wrong(ours(file)));
    counts[1].push(Math.min(wrong(peer(file)), wrong(peer(file, '-c', '1'))));
  }
  return counts.map(mean);
}

/** Three recordings at 9 dB: the first alone, and all together. */
async function wrongInThree(folder: string) {
  const counts: [number[], number[]] = [[], []];
  for (const seed of SEEDS) {
    const bytes = randomBytes(1000, seed);
    const files = SPEEDS.map((speed) => join(folder, `${speed}.wav`));
    for (const [index, file] of files.entries()) {
      const wear = { quality: 9, speed: SPEEDS[index], seed: 10 * seed + index };
      await writeFloatWav(file, [wornTape(bytes, wear)], RATE);
    }
    counts[0].push(wrongBytes(bytes, output(ours(...files.slice(0, 1)))));
    counts[1].push(wrongBytes(bytes, output(ours(...files))));
  }
  return counts.map(mean);
}

/** The time that each sound takes, over that of a tape as long. It must give no bytes. */
async function costsOfNoTape(file: string) {
  const timeOf = async (sound: Float32Array, expected: Uint8Array) => {
    const looped = new Float32Array(NO_TAPE_SECONDS * RATE).map(
      (_, at) => sound[at % sound.length] ?? 0,
    );
    await writeFloatWav(file, [looped], RATE);
    return cost(ours(file), expected).seconds;
  };
  const bytes = randomBytes(Math.ceil(((NO_TAPE_SECONDS - 1.4) * 300) / 11));
  const tape = await timeOf(wornTape(bytes), bytes);
  const ratios: [string, number][] = [];
  for (const [name, make] of NO_TAPE)
    ratios.push([name, (await timeOf(make(), new Uint8Array())) / tape]);
  return ratios;
}

/** The best time of three, and the peak memory. */
function cost(command: string[], expected: Uint8Array) {
  const runs = [1, 2, 3].map(() => {
    const { stdout, stderr } = spawnSync('time', ['-f', '%e %M', ...command]);
    if (!stdout.equals(expected)) throw new Error(`${command.join(' ')} misread it`);
    return String(stderr).trim().split(/\s+/).slice(-2).map(Number);
  });
  const seconds = Math.min(...runs.map(([time = NaN]) => time));
  return { seconds, megabytes: Math.max(...runs.map(([, kilobytes = NaN]) => kilobytes / 1000)) };
}

export async function benchModem(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'tapehall-bench-'));
  try {
    const file = join(folder, 'tape.wav');
    const results: number[][] = [];
    for (const [, wear] of CASES) results.push(await wrongIn(file, wear));
    const [alone = NaN, together = NaN] = await wrongInThree(folder);
    const noTape = await costsOfNoTape(file);
    const input = randomBytes(BYTES_IN_AN_HOUR);
    execFileSync(COMMAND, ['kcs', 'encode', '--out', file], { input });
    const [mine, theirs] = [cost(ours(file), input), cost(peer(file), input)];

    printTable('Modem at 300 baud: wrong bytes in 1,000', [
      ['', 'tapehall', 'minimodem'],
      ...CASES.map(([name], index) => [
        name,
        ...(results[index] ?? []).map((one) => one.toFixed(1)),
      ]),
      ['An hour of tape', ...[mine, theirs].map(({ seconds }) => `${seconds.toFixed(1)} s`)],
    ]);
    console.log();
    CASES.forEach(([name, , most], index) => {
      const wrong = results[index]?.[0] ?? NaN;
      if (most < Infinity) verdict(name, wrong.toFixed(1), `at most ${most}`, wrong <= most);
    });
    const three = `${together.toFixed(1)}, from ${alone.toFixed(0)} in one`;
    verdict('Three recordings at 9 dB', three, 'under 5', together < 5);
    for (const [name, times] of noTape)
      verdict(`Time for ${name}, to a tape's`, times.toFixed(1), 'at most 5', times <= 5);
    const ratio = mine.seconds / theirs.seconds;
    verdict("Time for an hour, to minimodem's", ratio.toFixed(2), 'at most 2', ratio <= 2);
    verdict('Memory', `${mine.megabytes.toFixed(0)} MB`, 'under 150 MB', mine.megabytes < 150);
  } finally {
    await rm(folder, { recursive: true });
  }
}
