import CRC32 from 'crc-32';
import { slotsOf, vote, type Ballot } from './vote.js';

// A payload goes on tape as numbered blocks, all of them several times over, so that a dropout
// seldom takes every copy of one. A block is, with numbers big-endian:
//   "TH", format (1 byte), the payload's CRC-32 (4), its length (2), the block's number (2),
//   48 bytes of the payload, padded with zeros, and the CRC-32 of all before (4).
const [T, H, FORMAT] = [0x54, 0x48, 1];
const [HEADER, DATA, CHECK] = [11, 48, 4];
const BLOCK = HEADER + DATA + CHECK;
const PASSES = 3;
export const LARGEST_PAYLOAD = 0xffff;
const MOST_PAYLOADS = 4;
const MOST_DAMAGED = 1500;
/** The log odds of each bit of a byte that comes with none. */
const PLAIN = 3;

const crcOf = (bytes: Uint8Array) => CRC32.buf(bytes) >>> 0;
const viewOf = ({ buffer, byteOffset, byteLength }: Uint8Array) =>
  new DataView(buffer, byteOffset, byteLength);
const isWhole = (block: Uint8Array) =>
  viewOf(block).getUint32(BLOCK - CHECK) === crcOf(block.subarray(0, BLOCK - CHECK));

/** A copy of a block: its bytes, and the odds of all their bits. */
interface Copy {
  readonly bytes: Uint8Array;
  readonly odds: Float32Array;
}

const plainOdds = (byte: number) =>
  Array.from({ length: 8 }, (_, bit) => ((byte >> bit) & 1 ? PLAIN : -PLAIN));

function votedBlock(copies: readonly Copy[]): Uint8Array {
  return new Uint8Array(BLOCK).map((_, at) => {
    const ballot = ({ odds }: Copy): Ballot => ({
      odds: [...odds.subarray(8 * at, 8 * at + 8)],
      isSound: true,
    });
    return slotsOf(vote(copies.map(ballot)));
  });
}

export function toBlocks(payload: Uint8Array): Uint8Array {
  const count = Math.ceil(payload.length / DATA);
  const tape = new Uint8Array(PASSES * count * BLOCK);
  for (let place = 0; place < PASSES * count; place++) {
    const [block, number] = [tape.subarray(place * BLOCK, (place + 1) * BLOCK), place % count];
    const view = viewOf(block);
    block.set([T, H, FORMAT]);
    view.setUint32(3, crcOf(payload));
    view.setUint16(7, payload.length);
    view.setUint16(9, number);
    block.set(payload.subarray(number * DATA, (number + 1) * DATA), HEADER);
    view.setUint32(BLOCK - CHECK, crcOf(block.subarray(0, BLOCK - CHECK)));
  }
  return tape;
}

/** Gathers blocks from a stream of bytes, in any order, and mends damaged ones from their copies. */
export class BlockGatherer {
  /** Of the payload last heard of. */
  progress: { have: number; of: number } | undefined;
  isFromNewerFormat = false;
  bytesHeard = 0;
  private readonly recent = new Uint8Array(BLOCK);
  private readonly odds = new Float32Array(8 * BLOCK);
  private readonly payloads = new Map<number, Map<number, Uint8Array>>();
  private readonly damaged: Copy[] = [];
  private sinceBlock = 0;

  /** Returns the payload once it is whole and its checksum holds. */
  push(byte: number, ballot?: Ballot): Uint8Array | undefined {
    const { recent, odds } = this;
    odds.copyWithin(0, 8).set(ballot?.odds.slice(0, 8) ?? plainOdds(byte), 8 * (BLOCK - 1));
    this.bytesHeard++;
    recent.copyWithin(0, 1);
    recent[BLOCK - 1] = byte;
    // A block whose own opening is damaged is still known by where it lies.
    const likeness =
      Number(recent[0] === T) + Number(recent[1] === H) + Number(recent[2] === FORMAT);
    if (likeness < (++this.sinceBlock === BLOCK ? 1 : 2)) return undefined;
    this.sinceBlock = likeness === 3 || this.sinceBlock === BLOCK ? 0 : this.sinceBlock;
    const bytes = recent.slice();
    const block = isWhole(bytes) ? bytes : this.mend({ bytes, odds: odds.slice() });
    return block && this.keep(block);
  }

  /** With one or two other damaged copies, each bit is put to the vote. */
  private mend(copy: Copy): Uint8Array | undefined {
    const isAlike = ({ bytes }: Copy) =>
      bytes.filter((byte, at) => byte === copy.bytes[at]).length > BLOCK / 2;
    const others = this.damaged.filter(isAlike).slice(-4);
    if (this.damaged.push(copy) > MOST_DAMAGED) this.damaged.shift();
    const pairs = others.flatMap((a, index) => others.slice(0, index).map((b) => [a, b]));
    const groups = [...pairs, ...others.map((one) => [one])];
    return groups.map((group) => votedBlock([copy, ...group])).find(isWhole);
  }

  private keep(block: Uint8Array): Uint8Array | undefined {
    const view = viewOf(block);
    this.isFromNewerFormat = block[2] !== FORMAT;
    const [crc, length, number] = [view.getUint32(3), view.getUint16(7), view.getUint16(9)];
    const count = Math.ceil(length / DATA);
    if (this.isFromNewerFormat || number >= count) return undefined;
    if (!this.payloads.has(crc) && this.payloads.size >= MOST_PAYLOADS) this.payloads.clear();
    const blocks = this.payloads.get(crc) ?? new Map<number, Uint8Array>();
    this.payloads.set(crc, blocks.set(number, block.subarray(HEADER, HEADER + DATA)));
    this.progress = { have: blocks.size, of: count };
    if (blocks.size < count) return undefined;
    this.payloads.delete(crc);
    const payload = new Uint8Array(length).map(
      (_, at) => blocks.get(Math.floor(at / DATA))?.[at % DATA] ?? 0,
    );
    return crcOf(payload) === crc ? payload : undefined;
  }
}
