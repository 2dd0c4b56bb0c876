import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';

export const SAMPLES = join(PACKAGE_ROOT, 'node_modules/supersonic-scsynth-samples/samples');

/** Sonic Pi's samples (CC0) of one pitch, and the seconds for which they hold it. The basses are synthesizers. */
export const RECORDED_NOTES = [
  { name: 'guit_harmonics', note: 'B4', from: 0.6, to: 3.4 },
  // The low string that ends a slow strum, with the others still ringing.
  { name: 'guit_em9', note: 'E2', from: 2, to: 8 },
  { name: 'guit_e_slide', note: 'E5', from: 0, to: 0.6 },
  { name: 'bass_hard_c', note: 'C1', from: 0, to: 1.4 },
  { name: 'bass_dnb_f', note: 'F1', from: 0, to: 0.8 },
  { name: 'bass_thick_c', note: 'C2', from: 0, to: 3.5 },
  { name: 'bass_trance_c', note: 'C2', from: 0, to: 3 },
  { name: 'bass_voxy_c', note: 'C2', from: 0, to: 3.5 },
  { name: 'bass_woodsy_c', note: 'C2', from: 0, to: 3 },
];

export function recordedNote({ name, from, to }: (typeof RECORDED_NOTES)[number], rate: number) {
  const file = join(SAMPLES, `${name}.flac`);
  const args = ['-V1', file, '-t', 'f32', '-r', rate, '-', 'remix', 1, 'trim', from, to - from];
  const bytes = execFileSync('sox', args.map(String), { maxBuffer: 2 ** 24 });
  return new Float32Array(new Uint8Array(bytes).buffer);
}
