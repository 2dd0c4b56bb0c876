import { open } from 'node:fs/promises';
import type { WavLayout } from './header.js';

const CHUNK_BYTES = 1 << 18;

/**
 * The first two channels of a WAV, in pieces, at whatever scale the file has them. Each piece is
 * overwritten by the next.
 */
export async function* readSamples(
  file: string,
  layout: WavLayout,
): AsyncGenerator<Float32Array[]> {
  const size = Math.ceil(layout.bits / 8);
  const stride = size * layout.channels;
  const most = Math.ceil(CHUNK_BYTES / stride);
  const buffers = [new Uint8Array(most * stride), new Uint8Array(most * stride)] as const;
  const channels = Array.from(
    { length: Math.min(2, layout.channels) },
    () => new Float32Array(most),
  );
  const handle = await open(file);
  const readAt = (frame: number) => {
    const wanted = Math.max(0, Math.min(most, layout.frames - frame)) * stride;
    const into = buffers[(frame / most) % 2 === 0 ? 0 : 1];
    return handle.read(into, 0, wanted, layout.dataOffset + frame * stride);
  };
  // The next piece is read while this one is worked on.
  let next = readAt(0);
  try {
    for (let frame = 0; frame < layout.frames; frame += most) {
      const { bytesRead, buffer: bytes } = await next;
      next = readAt(frame + most);
      // A failure is thrown where it is awaited.
      next.catch(() => undefined);
      yield channels.map((channel, index) => {
        const piece = channel.subarray(0, Math.floor(bytesRead / stride));
        if (stride === 2 && size === 2) piece.set(new Int16Array(bytes.buffer, 0, piece.length));
        else
          convert(
            new DataView(bytes.buffer, index * size),
            stride,
            layout.isFloat ? -size : size,
            piece,
          );
        return piece;
      });
    }
  } finally {
    await handle.close();
  }
}

/** `size` is in bytes, and negative for floats. Each has a loop of its own, for speed. */
function convert(view: DataView, stride: number, size: number, into: Float32Array): void {
  const { length } = into;
  if (size === 2) for (let at = 0; at < length; at++) into[at] = view.getInt16(at * stride, true);
  if (size === 1) for (let at = 0; at < length; at++) into[at] = view.getUint8(at * stride) - 128;
  if (size === 4) for (let at = 0; at < length; at++) into[at] = view.getInt32(at * stride, true);
  if (size === -4)
    for (let at = 0; at < length; at++) into[at] = view.getFloat32(at * stride, true);
  if (size === -8)
    for (let at = 0; at < length; at++) into[at] = view.getFloat64(at * stride, true);
  for (let at = 0; size === 3 && at < length; at++) {
    into[at] = (view.getInt8(at * stride + 2) << 16) | view.getUint16(at * stride, true);
  }
}

/** Whole numbers of `bits`, as a WAV holds them. */
export function pcmBytes(samples: Float32Array, bits: number): Buffer {
  const [size, scale] = [bits / 8, 2 ** (bits - 1)];
  const bytes = Buffer.allocUnsafe(samples.length * size);
  samples.forEach((sample, index) => {
    const value = Math.max(-scale, Math.min(scale - 1, Math.round(sample * scale))) || 0;
    if (bits === 8) bytes[index] = value + 128;
    else bytes.writeIntLE(value, index * size, size);
  });
  return bytes;
}
