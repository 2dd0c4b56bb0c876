// Sounds in which a modem must find nothing.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { soundOf } from './damage.js';
import { SAMPLES } from './recorded-notes.js';

const WORDS = `Good evening. This next one was saved on a cassette in nineteen eighty one, and we have
not heard it since. Please keep quiet while it loads, and mind the cable. One, two, three, four.`;
const VOICES = ['en', 'en+f4', 'de+m3', 'es+f2'];

/** Real recordings: drum loops, guitars and ambient sounds. */
export function music(rate: number, kinds = /^(loop|guit|ambi)/): Float32Array {
  const names = readdirSync(SAMPLES).filter((name) => kinds.test(name));
  return soundOf(
    names.map((name) => join(SAMPLES, name)),
    rate,
  );
}

/** Synthetic voices, whose even pitch is more like data than a person's is. */
export function speech(rate: number): Float32Array {
  const folder = mkdtempSync(join(tmpdir(), 'tapehall-speech-'));
  try {
    const files = VOICES.map((voice) => {
      const file = join(folder, `${voice}.wav`);
      execFileSync('espeak-ng', ['-v', voice, '-w', file, WORDS]);
      return file;
    });
    return soundOf(files, rate);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A tone that is on for the first or second half of each pulse, or all the time. */
export type Tone = readonly [hertz: number, pulses?: number, half?: 0 | 1];

export function tones(rate: number, seconds: number, ...all: Tone[]): Float32Array {
  const at = (time: number, [hertz, pulses = 0, half = 0]: Tone) =>
    Math.floor(2 * pulses * time) % 2 === half ? Math.sin(2 * Math.PI * hertz * time) / 4 : 0;
  return new Float32Array(seconds * rate).map((_, index) =>
    all.reduce((sum, tone) => sum + at(index / rate, tone), 0),
  );
}
