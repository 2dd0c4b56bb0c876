import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { UserError } from '../../shared/errors.js';
import { NotPlainWav, readWavHeader } from './header.js';
import { readSamples } from './samples.js';

/** Each writes Sun's AU format, whose header is simple and needs no length. */
const CONVERTERS: Record<string, (path: string) => string[]> = {
  // A playlist must not be able to send it to the network.
  ffmpeg: (path) => [
    ...['-nostdin', '-v', 'error', '-protocol_whitelist', 'file', '-i', `file:${path}`],
    ...['-map', '0:a:0', '-c:a', 'pcm_f32be', '-f', 'au', '-'],
  ],
  sox: (path) => ['-V1', '--no-glob', path, '-t', 'au', '-e', 'float', '-b', '32', '-'],
};
/** Sox would fetch whatever such a file names. */
const PLAYLIST = /\.(m3u8?|pls)$/i;
const AU_HEADER = 24;

/** A piece of the first two channels, at any scale. It may be overwritten by the next. */
export interface Piece {
  readonly rate: number;
  readonly channels: readonly Float32Array[];
  /** How far through the file it is, if that is known. */
  readonly share?: number;
}

/** Reads a WAV by itself, and any other sound through ffmpeg or sox. */
export async function* readSound(file: string): AsyncGenerator<Piece> {
  const layout = await readWavHeader(file).catch((error: unknown) => {
    if (error instanceof NotPlainWav && !PLAYLIST.test(file)) return error;
    throw error;
  });
  if (layout instanceof NotPlainWav) {
    yield* converted(file, layout.problem);
    return;
  }
  let frames = 0;
  for await (const channels of readSamples(file, layout)) {
    frames += channels[0]?.length ?? 0;
    yield { rate: layout.rate, channels, share: frames / layout.frames };
  }
}

async function* converted(file: string, problem: string): AsyncGenerator<Piece> {
  const [missing, complaints] = [[] as string[], [] as string[]];
  for (const [program, argumentsFor] of Object.entries(CONVERTERS)) {
    const child = spawn(program, argumentsFor(resolve(file)), {
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let [complaint, hasSound] = ['', false];
    child.stderr.on(
      'data',
      (text: Buffer) => (complaint = (complaint + String(text)).slice(-1000)),
    );
    const isThere = once(child, 'close').then(
      () => true,
      () => false,
    );
    try {
      for await (const piece of piecesOf(child.stdout)) {
        hasSound = true;
        yield piece;
      }
    } finally {
      if (hasSound) child.kill();
    }
    // What comes before the damage in a file is still worth having.
    if (hasSound) return;
    if (await isThere) complaints.push(`${program} cannot read it (${lastLineOf(complaint)}).`);
    else missing.push(program);
  }
  const fix = missing.includes('ffmpeg')
    ? 'Install ffmpeg ("sudo apt install ffmpeg"), or convert it to a WAV on another computer.'
    : 'Check that it plays, and copy it again.';
  throw new UserError([problem, ...complaints.slice(0, 1)].join(' '), fix, { file });
}

const lastLineOf = (text: string) =>
  (text.trim().split('\n').at(-1) ?? '').replace(/^.*: /, '').replace(/\p{Cc}|\.$/gu, '') ||
  'it holds no sound';

async function* piecesOf(stream: AsyncIterable<Buffer>): AsyncGenerator<Piece> {
  let pending: Buffer = Buffer.alloc(0);
  let format: { rate: number; count: number } | undefined;
  for await (const chunk of stream) {
    pending = Buffer.concat([pending, chunk]);
    if (!format) {
      if (pending.length < AU_HEADER || pending.length < pending.readUInt32BE(4)) continue;
      format = { rate: pending.readUInt32BE(16), count: pending.readUInt32BE(20) };
      if (format.rate < 1000 || format.rate > 768_000) return;
      pending = pending.subarray(pending.readUInt32BE(4));
    }
    const stride = 4 * format.count;
    const frames = Math.floor(pending.length / stride);
    const view = new DataView(pending.buffer, pending.byteOffset);
    const channels = Array.from({ length: Math.min(2, format.count) }, (_, channel) => {
      const samples = new Float32Array(frames);
      for (let at = 0; at < frames; at++) samples[at] = view.getFloat32(at * stride + 4 * channel);
      return samples;
    });
    pending = pending.subarray(frames * stride);
    if (frames > 0) yield { rate: format.rate, channels };
  }
}
