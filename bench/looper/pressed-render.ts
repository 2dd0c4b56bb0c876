import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { COMMAND, type Write } from '../live/processes.js';
import { pressesFile } from '../presses.js';
import { writeFloatWav } from '../signal/wav.js';

export const RATE = 48_000;
const ACTIONS = ['record', 'overdub', 'undo'] as const;

export type Press = readonly [frame: number, action: (typeof ACTIONS)[number]];

/** Renders a looper with the built command, and returns the WAV's path. */
export async function renderPresses(
  write: Write,
  input: Float32Array,
  presses: readonly Press[],
  tail: number,
): Promise<string> {
  const notes = presses.map(([frame, action]) => [frame, ACTIONS.indexOf(action)] as const);
  writeFileSync(write('feet.mid'), pressesFile(notes, RATE));
  await writeFloatWav(write('in.wav'), [input, input], RATE);
  const rig = `devices: { feet: { midi: Feet } }
chain: { loop: { unit: looper, length: 30 } }
mappings:
${ACTIONS.map((one, note) => `  - { from: feet.note${note}, to: loop.${one} }`).join('\n')}`;
  const files = [
    '--in',
    write('in.wav'),
    '--out',
    write('out.wav'),
    '--midi',
    `feet=${write('feet.mid')}`,
  ];
  execFileSync(COMMAND, ['render', write('render.yaml', rig), ...files, '--tail', String(tail)]);
  return write('out.wav');
}

/** The least shift by which a sound, from that frame on, is the same again. */
export function lapOf(sound: Float32Array, from: number): number {
  const piece = sound.subarray(from, from + 256);
  return (
    sound
      .subarray(from + 1)
      .findIndex((_, at) => piece.every((sample, by) => sound[from + 1 + at + by] === sample)) + 1
  );
}
