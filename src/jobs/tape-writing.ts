import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { LARGEST_WAV_BYTES, wavHeader } from '../audio/wav/header.js';
import { pcmBytes } from '../audio/wav/samples.js';
import { encode, sampleCount, type Bytes, type Recording } from '../kcs/encoder.js';
import { checkRate } from '../kcs/modes.js';
import { blameFile, UserError } from '../shared/errors.js';
import { keepHeapSmall } from '../shared/heap.js';
import { isStream, makeOutput } from './output-file.js';

/** Writes a mono WAV, and returns its length in seconds. */
export async function writeTape(
  file: string,
  bytes: Bytes,
  recording: Recording,
  bits: number,
): Promise<number> {
  const { mode, rate } = recording;
  checkRate(mode, rate);
  const frames = sampleCount(bytes.length, recording);
  const size = (frames * bits) / 8;
  if (size > LARGEST_WAV_BYTES) {
    throw new UserError('That would be over 4 GB, the most that a WAV holds.', 'Lower the rate.');
  }
  keepHeapSmall();
  function* pieces() {
    yield wavHeader({ rate, channels: 1, bits, isFloat: false }, frames);
    for (const samples of encode(bytes, recording)) yield pcmBytes(samples, bits);
  }
  const writeTo = (path: string) =>
    pipeline(pieces, createWriteStream(path)).catch(blameFile(file));
  if (await isStream(file)) await writeTo(file);
  else
    await makeOutput(file, async (draft) => {
      await draft.requireRoom(size);
      await writeTo(draft.file);
    });
  return frames / rate;
}
