import { open, type FileHandle } from 'node:fs/promises';
import { fileError, UserError } from '../../shared/errors.js';

export const LARGEST_WAV_BYTES = 2 ** 32 - 100;
const MOST_CHUNKS = 1000;
const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];

const OTHER_KINDS = [
  ['an MP3', /^(ID3|\xff[\xe0-\xff])/],
  ['a FLAC', /^fLaC/],
  ['an Ogg', /^OggS/],
  ['an M4A', /^.{4}ftyp/s],
  ['an AIFF', /^FORM/],
] as const;

export interface WavFormat {
  readonly rate: number;
  readonly channels: number;
  readonly bits: number;
  readonly isFloat: boolean;
}

export interface WavLayout extends WavFormat {
  readonly dataOffset: number;
  readonly frames: number;
}

/** The file is there, but another program would have to convert it. */
export class NotPlainWav extends UserError {}

const frameBytes = ({ channels, bits }: WavFormat) => channels * Math.ceil(bits / 8);

export function wavHeader(format: WavFormat, frames: number): Buffer {
  const dataBytes = frames * frameBytes(format);
  // Formats other than PCM end with the length of an extension, here none.
  const formatBytes = format.isFloat ? 18 : 16;
  const header = Buffer.alloc(28 + formatBytes);
  header.write('RIFF____WAVEfmt ');
  header.writeUInt32LE(header.length - 8 + dataBytes, 4);
  header.writeUInt32LE(formatBytes, 16);
  header.writeUInt16LE(format.isFloat ? FLOAT : PCM, 20);
  header.writeUInt16LE(format.channels, 22);
  header.writeUInt32LE(format.rate, 24);
  header.writeUInt32LE(format.rate * frameBytes(format), 28);
  header.writeUInt16LE(frameBytes(format), 32);
  header.writeUInt16LE(format.bits, 34);
  header.write('data', header.length - 8);
  header.writeUInt32LE(dataBytes, header.length - 4);
  return header;
}

export async function readWavHeader(file: string): Promise<WavLayout> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(file);
    return await findData(handle, file);
  } catch (error) {
    throw fileError(file, error);
  } finally {
    await handle?.close();
  }
}

async function findData(handle: FileHandle, file: string): Promise<WavLayout> {
  const refusal = (problem: string) =>
    new NotPlainWav(problem, 'Convert it first: ffmpeg -i FILE converted.wav', { file });
  const stats = await handle.stat();
  const { size } = stats;
  if (size === 0 && stats.isFile())
    throw new UserError('This is an empty file, not a WAV.', 'Copy it again.', { file });
  const readAt = async (position: number) =>
    (await handle.read(Buffer.alloc(40), 0, 40, position)).buffer;
  const opening = (await readAt(0)).toString('latin1');
  if (!/^(RIFF|RF64).{4}WAVE/s.test(opening)) {
    const kind = OTHER_KINDS.find(([, pattern]) => pattern.test(opening))?.[0];
    throw refusal(`This is ${kind ? `${kind}, ` : ''}not a WAV file.`);
  }
  let format: WavFormat | undefined;
  for (let offset = 12, count = 0; offset + 8 <= size && count < MOST_CHUNKS; count++) {
    const chunk = await readAt(offset);
    const [id, length] = [chunk.toString('latin1', 0, 4), chunk.readUInt32LE(4)];
    offset += 8;
    if (id === 'fmt ') {
      format = readFormat(chunk.subarray(8));
      if (!format) throw refusal('This WAV is compressed or damaged.');
    } else if (id === 'data' && format) {
      // A recorder that was cut off leaves a length that is too short, or none. Real chunks have names.
      const after = (await readAt(offset + length + (length % 2))).toString('latin1', 0, 4);
      const isTrue = length > 0 && /^[A-Za-z_][\w ]{3}$/.test(after);
      const frames = Math.floor((isTrue ? length : size - offset) / frameBytes(format));
      return { ...format, dataOffset: offset, frames };
    }
    offset += length + (length % 2);
  }
  throw refusal('This WAV has no sound in it.');
}

function readFormat(chunk: Buffer): WavFormat | undefined {
  const tag = chunk.readUInt16LE(chunk.readUInt16LE(0) === EXTENSIBLE ? 24 : 0);
  const [channels, rate] = [chunk.readUInt16LE(2), chunk.readUInt32LE(4)];
  const bits = chunk.readUInt16LE(14);
  const isKnown = tag === PCM ? bits >= 8 && bits <= 32 : tag === FLOAT && [32, 64].includes(bits);
  const isSane = channels > 0 && rate >= 1000 && rate <= 768_000;
  return isKnown && isSane ? { rate, channels, bits, isFloat: tag === FLOAT } : undefined;
}
