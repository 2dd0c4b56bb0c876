import { execFileSync } from 'node:child_process';
import { decibels, noise, rms } from './basics.js';
import { TAPE_LEVEL } from './tape.js';

const RAW = ['-t', 'f32', '-c', '1'];
const samplesIn = (bytes: Buffer) => new Float32Array(new Uint8Array(bytes).buffer);

/** Through effects of sox, such as `lowpass 1400`. */
export function through(samples: Float32Array, rate: number, effects: string): Float32Array {
  const args = ['-V1', ...RAW, '-r', String(rate), '-', ...RAW, '-', ...effects.split(' ')];
  return samplesIn(execFileSync('sox', args, { input: samples, maxBuffer: 1 << 30 }));
}

/** Any sound files that sox reads, one after another, in mono. */
export function soundOf(files: readonly string[], rate: number): Float32Array {
  const read = (file: string) =>
    execFileSync('sox', ['-V1', file, ...RAW, '-r', String(rate), '-'], { maxBuffer: 1 << 30 });
  return samplesIn(Buffer.concat(files.map(read)));
}

export function joined(...parts: Float32Array[]): Float32Array {
  return samplesIn(Buffer.concat(parts.map((part) => new Uint8Array(part.slice().buffer))));
}

/** Adds a steady tone, `level` dB over a made tape's. */
export function withTone(tape: Float32Array, rate: number, hertz: number, level: number) {
  const amplitude = TAPE_LEVEL * 10 ** (level / 20);
  return tape.map((sample, at) => sample + amplitude * Math.sin((2 * Math.PI * hertz * at) / rate));
}

/** Adds noise under 150 Hz, `level` dB over a made tape's. */
export function withRumble(tape: Float32Array, rate: number, level: number) {
  const rumble = through(noise(tape.length, 0.5), rate, 'sinc -t 20 -140');
  const gain = 10 ** ((level + decibels(TAPE_LEVEL / Math.SQRT2 / rms(rumble))) / 20);
  return tape.map((sample, at) => sample + gain * (rumble[at] ?? 0));
}
