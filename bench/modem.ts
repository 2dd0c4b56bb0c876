import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../src/shared/paths.js';
import { printTable, verdict } from './report.js';
import { mean } from './signal/basics.js';
import { randomBytes, wornTape, wrongBytes, type Wear } from './signal/tape.js';
import { writeFloatWav } from './signal/wav.js';

const COMMAND = join(PACKAGE_ROOT, 'bin', 'tapehall.js');
const KCS = ['-q', '-M', '2400', '-S', '1200', '--stopbits', '2', '300'];
const SEEDS = [1, 2, 3, 4, 5];
const BYTES_IN_AN_HOUR = 98_000;

const CASES: [name: string, wear: Wear, most: number][] = [
  ['Eb/N0 10 dB', { quality: 10 }, Infinity],
  ['Eb/N0 11 dB', { quality: 11 }, 15],
  ['Eb/N0 13 dB', { quality: 13 }, 1],
  ['15% slow, 25 dB', { quality: 25, speed: 0.85 }, 0],
  ['15% fast, 25 dB', { quality: 25, speed: 1.15 }, 0],
  ['5% wow at 2 Hz, 25 dB', { quality: 25, wow: 0.05 }, 0],
];

const ours = (file: string) => [COMMAND, 'kcs', 'decode', '--raw', file];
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
    await writeFloatWav(file, [wornTape(bytes, { ...wear, seed })], 48_000);
    const wrong = (command: string[]) => wrongBytes(bytes, output(command));
    counts[0].push(wrong(ours(file)));
    counts[1].push(Math.min(wrong(peer(file)), wrong(peer(file, '-c', '1'))));
  }
  return counts.map(mean);
}

/** The best time of three, and the peak memory. */
function cost(command: string[], expected: Uint8Array) {
  const runs = [1, 2, 3].map(() => {
    const { stdout, stderr } = spawnSync('time', ['-f', '%e %M', ...command]);
    if (!stdout.equals(expected)) throw new Error(`${command.join(' ')} misread the long tape`);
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
    const ratio = mine.seconds / theirs.seconds;
    verdict("Time for an hour, to minimodem's", ratio.toFixed(2), 'at most 2', ratio <= 2);
    verdict('Memory', `${mine.megabytes.toFixed(0)} MB`, 'under 150 MB', mine.megabytes < 150);
  } finally {
    await rm(folder, { recursive: true });
  }
}
