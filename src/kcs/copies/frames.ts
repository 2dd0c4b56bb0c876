import { clamp } from '../../shared/numbers.js';
import type { Evidence, Fault } from '../decoder/events.js';
import { STANDARD_FRAMING, type Framing } from '../framing.js';

export interface Frame extends Evidence {
  readonly time: number;
  readonly framing: Framing;
  readonly error: Fault | undefined;
}

const FAULTS = [undefined, 'framing', 'parity', 'signal'] as const;
const FRAMINGS = ([8, 7] as const).flatMap((bits) =>
  (['N', 'E', 'O'] as const).flatMap((parity) =>
    ([2, 1] as const).map((stops): Framing => ({ bits, parity, stops })),
  ),
);
/** A row: ten odds in eighths, then these. */
const [COUNT, BYTE, FLAGS, MISSED, ERROR, FRAMING, LEVEL, ROW] = [10, 11, 12, 13, 14, 15, 16, 17];
export const MOST_MISSED = 127;
/** How many frames on each side of one must be good and back to back, for it to be in step. */
const AROUND = 3;
const [SOUND, FIRM, LED, CUT] = [1, 2, 4, 8];

/** A list of frames, packed so that hours of tape fit in a few megabytes. */
export class Frames {
  length = 0;
  private rows = new Int8Array(64 * ROW);
  private times = new Float64Array(64);

  push({ time, odds, isSound, isFirm, isLed, missed, isCut, level, framing, error }: Frame): void {
    if (this.length === this.times.length) this.grow();
    const { rows } = this;
    const start = this.length * ROW;
    let byte = 0;
    for (let slot = 0; slot < odds.length; slot++) {
      const one = odds[slot] ?? 0;
      rows[start + slot] = clamp(Math.floor(8 * one), -127, 127);
      byte |= Number(one >= 0) << slot;
    }
    rows[start + COUNT] = odds.length;
    rows[start + BYTE] = byte;
    rows[start + FLAGS] =
      Number(isSound) * SOUND + Number(isFirm) * FIRM + Number(isLed) * LED + Number(isCut) * CUT;
    rows[start + LEVEL] = clamp(level / 2, -127, 127);
    rows[start + MISSED] = Math.min(MOST_MISSED, missed);
    rows[start + ERROR] = FAULTS.indexOf(error);
    rows[start + FRAMING] = FRAMINGS.findIndex(
      ({ bits, parity, stops }) =>
        bits === framing.bits && parity === framing.parity && stops === framing.stops,
    );
    this.times[this.length++] = time;
  }

  at(index: number): Frame {
    const [{ rows }, start] = [this, index * ROW];
    const odds: number[] = [];
    for (let slot = 0; slot < (rows[start + COUNT] ?? 0); slot++)
      odds.push(((rows[start + slot] ?? 0) + 0.5) / 8);
    const flags = rows[start + FLAGS] ?? 0;
    return {
      time: this.timeAt(index),
      odds,
      isSound: (flags & SOUND) > 0,
      isFirm: (flags & FIRM) > 0,
      isLed: (flags & LED) > 0,
      isCut: (flags & CUT) > 0,
      missed: this.missedAt(index),
      level: this.levelAt(index),
      error: FAULTS[rows[start + ERROR] ?? 0],
      framing: FRAMINGS[rows[start + FRAMING] ?? 0] ?? STANDARD_FRAMING,
    };
  }

  /** A slip leaves frames that are clear and wrong, but never a clean run of them. */
  isInStep(index: number): boolean {
    const [first, last] = [Math.max(0, index - AROUND), Math.min(this.length - 1, index + AROUND)];
    for (let at = first; at <= last; at++)
      if (this.rows[at * ROW + ERROR] !== 0 || (at > 0 && this.missedAt(at) > 0)) return false;
    return true;
  }

  /** The first eight bits after the start bit. */
  byteAt = (index: number) => (this.rows[index * ROW + BYTE] ?? 0) & 0xff;
  missedAt = (index: number) => this.rows[index * ROW + MISSED] ?? 0;
  levelAt = (index: number) => 2 * (this.rows[index * ROW + LEVEL] ?? 0);
  timeAt = (index: number) => this.times[index] ?? 0;

  slice(from: number, to: number): Frames {
    const part = new Frames();
    part.rows = this.rows.subarray(from * ROW, to * ROW);
    part.times = this.times.subarray(from, to);
    part.length = to - from;
    return part;
  }

  /** The same frames, as if they began at another time. */
  movedTo(time: number): Frames {
    const moved = this.slice(0, this.length);
    moved.times = moved.times.map((one) => one - this.timeAt(0) + time);
    return moved;
  }

  private grow(): void {
    const { rows, times } = this;
    this.times = new Float64Array(Math.ceil(1.5 * times.length) + 64);
    this.rows = new Int8Array(this.times.length * ROW);
    this.times.set(times);
    this.rows.set(rows);
  }
}
