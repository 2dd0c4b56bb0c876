import { execFile } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { compileSynthDefs } from '../../scripts/compile-synthdefs.js';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';
import { COMMAND, scratch } from '../live/processes.js';
import { runSynth } from '../offline.js';
import { JPVERB } from '../peer-reverb.js';
import { pressesFile } from '../presses.js';
import { printTable, verdict } from '../report.js';
import { noise } from '../signal/basics.js';
import { writeFloatWav } from '../signal/wav.js';
import { printLiveCosts } from './live.js';

const [RATE, SECONDS, ROUNDS, MOST_SHARE] = [48_000, 120, 5, 0.5];
/** Notes the processor time of the real scsynth, which is next on the path. */
const TIMED_SCSYNTH = `#!/bin/bash
PATH=\${PATH#*:} TIMEFORMAT='%3U %3S'
{ time scsynth "$@" 2>&1; } 2>"$(dirname "$0")/seconds"
`;

/** Presses of note 36, at these milliseconds. */
const presses = (...times: number[]) =>
  pressesFile(
    times.map((time) => [time, 36]),
    1000,
  );

/** All that scsynth runs for the pedal example, beside a bare JPverb. */
export async function benchPedalboard(): Promise<void> {
  const write = scratch();
  cpSync(join(PACKAGE_ROOT, 'examples', 'pedal'), write('show'), { recursive: true });
  const rig = readFileSync(write('show/rig.yaml'), 'utf8');
  write('show/rig.yaml', rig.replace('front.foot1', 'din.note36'));
  const input = noise(SECONDS * RATE, 0.05);
  await writeFloatWav(write('in.wav'), [input, input], RATE);
  const [synthDef = Buffer.alloc(0)] = await compileSynthDefs([JPVERB]);
  chmodSync(write('scsynth', TIMED_SCSYNTH), 0o755);

  const peer = (copies: number) => () =>
    runSynth({ synthDef, controls: {}, input, seconds: SECONDS, copies }, () => undefined);
  const board =
    (...times: number[]) =>
    () => {
      writeFileSync(write('foot.mid'), presses(...times));
      const files = [
        '--in',
        write('in.wav'),
        '--out',
        write('out.wav'),
        '--midi',
        `din=${write('foot.mid')}`,
      ];
      const settings = ['--set', 'preset=dub', '--set', 'tape.heads=1+2+3', '--tail', '0'];
      return promisify(execFile)(process.execPath, [
        COMMAND,
        'render',
        write('show'),
        ...files,
        ...settings,
      ]);
    };
  const runs = {
    'scsynth alone': peer(0),
    JPverb: peer(1),
    'pedalboard, playing a loop': board(100, 2100),
    'pedalboard, overdubbing': board(100, 2100, 2600),
  };
  const best = new Map<string, number>();
  const path = process.env.PATH;
  process.env.PATH = `${write('')}:${path}`;
  for (let round = 0; round < ROUNDS; round++) {
    for (const [what, run] of Object.entries(runs)) {
      await run();
      const [user = NaN, system = NaN] = readFileSync(write('seconds'), 'utf8')
        .split(' ')
        .map(Number);
      best.set(what, Math.min(best.get(what) ?? Infinity, user + system));
    }
  }
  process.env.PATH = path;

  const added = (what: string) => (best.get(what) ?? NaN) - (best.get('scsynth alone') ?? NaN);
  const share = (what: string) => added(what) / added('JPverb');
  printTable('The pedalboard offline, less scsynth alone', [
    ['', 'of one core', "to JPverb's"],
    ...[...best.keys()]
      .slice(1)
      .map((what) => [
        what,
        `${((100 * added(what)) / SECONDS).toFixed(2)}%`,
        share(what).toFixed(2),
      ]),
  ]);
  const busiest = share('pedalboard, overdubbing');
  verdict(
    "Overdubbing, to JPverb's",
    busiest.toFixed(2),
    `at most ${MOST_SHARE}`,
    busiest <= MOST_SHARE,
  );
  await printLiveCosts();
}
