import { clamp } from '../shared/numbers.js';
import { framedBit, frameLength, type Framing } from './framing.js';
import type { Mode } from './modes.js';

const [LF, CR] = [0x0a, 0x0d];
const CHUNK = 1 << 16;

/** How bytes are laid out on a tape. Leader and trailer are in seconds. */
export interface Layout {
  readonly framing: Framing;
  readonly leader: number;
  readonly trailer: number;
}

export interface Recording extends Layout {
  readonly mode: Mode;
  readonly wave: 'sine' | 'square';
  readonly rate: number;
  readonly level: number;
}

/** For old terminals: a CR before each LF, and NULs after it to give them time. */
export function withLineEnds(text: Uint8Array, addCr: boolean, gap: number): Uint8Array {
  const lines = text.reduce((count, byte) => count + Number(byte === LF), 0);
  const result = new Uint8Array(text.length + lines * (gap + 1));
  let length = 0;
  text.forEach((byte, index) => {
    if (byte === LF && addCr && text[index - 1] !== CR) result[length++] = CR;
    result[length++] = byte;
    if (byte === LF) length += gap;
  });
  return result.subarray(0, length);
}

export function bitCounts(bytes: number, { framing, leader, trailer }: Layout, baud: number) {
  const leaderBits = Math.ceil(leader * baud);
  return {
    leaderBits,
    bits: leaderBits + bytes * frameLength(framing) + Math.ceil(trailer * baud),
  };
}

export function sampleCount(bytes: number, recording: Recording): number {
  const { mode, rate } = recording;
  return Math.ceil((bitCounts(bytes, recording, mode.baud).bits * rate) / mode.baud);
}

/** The sound of some bytes, in pieces. Bits and tones are exact at any rate, and the phase unbroken. */
export function* encode(bytes: Uint8Array, recording: Recording): Generator<Float32Array> {
  const { mode, framing, rate, wave, level } = recording;
  const { leaderBits } = bitCounts(bytes.length, recording, mode.baud);
  const total = sampleCount(bytes.length, recording);
  let [bit, cycles, phase] = [-1, 0, 0];
  for (let start = 0; start < total; start += CHUNK) {
    const chunk = new Float32Array(Math.min(CHUNK, total - start));
    for (let index = 0; index < chunk.length; index++) {
      const place = ((start + index + 0.5) * mode.baud) / rate;
      while (bit + 1 <= place) {
        phase = (phase + cycles) % 1;
        cycles = (framedBit(bytes, ++bit - leaderBits, framing) ? mode.one : mode.zero) / mode.baud;
      }
      const sine = Math.sin(2 * Math.PI * (phase + cycles * (place - bit)));
      // Edges one sample wide keep a square's crossings where they belong.
      const steepness = wave === 'square' ? Math.max(1, rate / (Math.PI * cycles * mode.baud)) : 1;
      chunk[index] = level * clamp(sine * steepness, -1, 1);
    }
    yield chunk;
  }
}
