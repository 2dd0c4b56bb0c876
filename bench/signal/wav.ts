import { readFile, writeFile } from 'node:fs/promises';
import { readWavHeader, wavHeader } from '../../src/audio/wav/header.js';

export interface Stereo {
  readonly left: Float32Array;
  readonly right: Float32Array;
  readonly rate: number;
}

/** Reads the stereo WAVs that scsynth and JACK's recorder write. */
export async function readStereo(file: string): Promise<Stereo> {
  const { dataOffset, frames, rate, bits, isFloat } = await readWavHeader(file);
  const bytes = await readFile(file);
  const size = bits / 8;
  const sampleAt = (offset: number) =>
    isFloat ? bytes.readFloatLE(offset) : bytes.readIntLE(offset, size) / 2 ** (bits - 1);
  const channel = (side: number) =>
    new Float32Array(frames).map((_, frame) => sampleAt(dataOffset + (frame * 2 + side) * size));
  return { left: channel(0), right: channel(1), rate };
}

export async function writeFloatWav(
  file: string,
  channels: readonly Float32Array[],
  rate: number,
): Promise<void> {
  const frames = channels[0]?.length ?? 0;
  const count = channels.length;
  const samples = new Float32Array(frames * count).map(
    (_, index) => channels[index % count]?.[Math.floor(index / count)] ?? 0,
  );
  const header = wavHeader({ rate, channels: count, bits: 32, isFloat: true }, frames);
  await writeFile(file, Buffer.concat([header, Buffer.from(samples.buffer)]));
}
