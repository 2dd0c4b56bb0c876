import osc from 'osc/src/osc.js';

export type OscArgument =
  | { readonly type: 'i' | 'f'; readonly value: number }
  | { readonly type: 's'; readonly value: string }
  | { readonly type: 'b'; readonly value: Uint8Array };

/** A received argument. Booleans arrive as 0 and 1; blobs, arrays and the like as `undefined`. */
export type OscValue = number | string | undefined;

export interface OscMessage {
  readonly address: string;
  readonly args: readonly OscValue[];
}

export const DEEPEST_BUNDLE = 8;
export const BUNDLE_HEADER_BYTES = 16;
const BUNDLE_TAG = Buffer.from('#bundle\0');
const SLASH = '/'.charCodeAt(0);
const ONE_FLOAT = Buffer.from(',f\0\0').readUInt32BE();

export function encodeMessage(address: string, args: readonly OscArgument[]): Buffer {
  const bytes = osc.writeMessage({ address, args }, { metadata: true });
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Each part after its 32-bit length, as bundles and score files have them. */
export function withLengths(parts: readonly Buffer[]): Buffer[] {
  return parts.flatMap((part) => {
    const length = Buffer.allocUnsafe(4);
    length.writeInt32BE(part.length);
    return [length, part];
  });
}

/** Bundles encoded messages, to be carried out at `seconds`, or at once. */
export function encodeBundle(messages: readonly Buffer[], seconds?: number): Buffer {
  const time = Buffer.alloc(8);
  time.writeBigUInt64BE(seconds === undefined ? 1n : BigInt(Math.round(seconds * 2 ** 32)));
  return Buffer.concat([BUNDLE_TAG, time, ...withLengths(messages)]);
}

/**
 * All the messages of a packet, in order; throws if it is malformed. Time tags are ignored, since
 * common senders fill them with counters. Bundles are walked here because the library checks
 * neither their sizes nor their depth.
 */
export function decodePacket(packet: Buffer, depth = 0): OscMessage[] {
  if (packet[0] !== BUNDLE_TAG[0]) return [knobMessage(packet) ?? decodeMessage(packet)];
  if (packet.length < BUNDLE_HEADER_BYTES || !BUNDLE_TAG.equals(packet.subarray(0, 8))) {
    throw new Error('a bundle has a damaged header');
  }
  if (depth >= DEEPEST_BUNDLE) throw new Error(`bundles are nested over ${DEEPEST_BUNDLE} deep`);
  const messages: OscMessage[] = [];
  for (let offset = BUNDLE_HEADER_BYTES; offset < packet.length;) {
    const start = offset + 4;
    offset = start + (start <= packet.length ? packet.readUInt32BE(offset) : 0);
    if (offset > packet.length) throw new Error('a bundle is cut short');
    messages.push(...decodePacket(packet.subarray(start, offset), depth + 1));
  }
  return messages;
}

/** A plain address and one float, which is what knobs send, is read without the slower library. */
function knobMessage(packet: Buffer): OscMessage | undefined {
  let end = 0;
  while ((packet[end] ?? 0) > 0 && (packet[end] ?? 0) < 0x80) end++;
  const tags = (end | 3) + 1;
  const isShaped = packet[0] === SLASH && packet[end] === 0 && packet.length === tags + 8;
  if (!isShaped || packet.readUInt32BE(tags) !== ONE_FLOAT) return undefined;
  return { address: packet.toString('latin1', 0, end), args: [packet.readFloatBE(tags + 4)] };
}

function decodeMessage(packet: Buffer): OscMessage {
  try {
    // The library misreads blobs in a view that does not start its buffer.
    const bytes = packet.byteOffset === 0 ? packet : new Uint8Array(packet);
    const { address, args } = osc.readMessage(bytes, { metadata: true, unpackSingleArgs: false });
    // The library reads an impulse, which OSC 1.0 calls infinitum, as 1.
    const values = args.map(({ type, value }) => (type === 'I' ? undefined : plainValue(value)));
    return { address, args: values };
  } catch {
    throw new Error('it is not an OSC message');
  }
}

function plainValue(value: unknown): OscValue {
  if (typeof value === 'number' || typeof value === 'string') return value;
  if (typeof value === 'boolean') return Number(value);
  const isInt64 = typeof value === 'object' && value !== null && 'high' in value && 'low' in value;
  return isInt64 ? Number(value.high) * 2 ** 32 + (Number(value.low) >>> 0) : undefined;
}
