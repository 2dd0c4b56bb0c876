import { unframe } from '../decoder/framer.js';
import { slotsOf, vote } from '../vote.js';
import { align } from './alignment.js';
import { Frames, type Frame } from './frames.js';
import { likenessOf, type Likeness } from './likeness.js';

/** Where a copy has no frame: it did not hear that place, or it heard that there is none. */
const [UNHEARD, DENIED] = [-1, -2];
/** So few frames beyond the others' ends are more likely noise than not. */
const STRAYS = 3;
/** A bit with lower log odds than this is reported as weak. */
const SURE = 2;

/** Copies of one program, lined up frame by frame. */
export class Stack {
  private readonly copies: Frames[];
  /** For each copy and column, the index of its frame. */
  private rows: Int32Array[];
  /** The vote in every column, even those that will be dropped. */
  private votes: Frames;

  constructor(first: Frames) {
    this.copies = [first];
    this.rows = [new Int32Array(first.length).map((_, index) => index)];
    this.votes = first;
  }

  /** Adds a copy, if it is alike enough. */
  offer(copy: Frames, isAlike: (likeness: Likeness, length: number) => boolean): boolean {
    const [old, added] = align(this.votes, copy);
    if (!isAlike(likenessOf(this.votes, copy, [old, added]), this.votes.length)) return false;
    this.copies.push(copy);
    const rows = this.rows.map((row) => old.map((column) => row[column] ?? UNHEARD));
    this.rows = [...rows, added].map((row, at) => withDenials(row, this.copies[at] ?? copy));
    this.votes = new Frames();
    for (let column = 0; column < added.length; column++) this.votes.push(this.voteIn(column));
    return true;
  }

  /** The best reading, where each of the first copy's frames went, and how many it differs in. */
  result(): { frames: Frames; places: number[]; mended: number; isUnanimous: boolean } {
    const { rows, votes, copies } = this;
    const [frames, places] = [new Frames(), [] as number[]];
    let [mended, isUnanimous] = [0, true];
    for (let column = 0; column < votes.length; column++) {
      const indexes = rows.map((row) => row[column] ?? UNHEARD);
      const lead =
        indexes.filter((one) => one >= 0).length - indexes.filter((one) => one === DENIED).length;
      const frame = votes.at(column);
      const isKept = lead > 0 || (lead === 0 && frame.isSound);
      const agrees = indexes.map((index, copy) =>
        index < 0 ? !isKept : isKept && copies[copy]?.byteAt(index) === votes.byteAt(column),
      );
      if ((indexes[0] ?? UNHEARD) >= 0) places.push(frames.length);
      if (isKept) frames.push(frame);
      mended += Number(!agrees[0]);
      isUnanimous &&= agrees.every(Boolean);
    }
    return { frames, places, mended, isUnanimous };
  }

  private voteIn(column: number): Frame {
    const heard = this.copies.flatMap((copy, at) => {
      const index = this.rows[at]?.[column] ?? UNHEARD;
      return index < 0 ? [] : { frame: copy.at(index), isInStep: copy.isInStep(index) };
    });
    const frames = heard.map(({ frame }) => frame);
    const first = frames[0] as Frame;
    if (frames.length === 1) return first;
    const odds = vote(
      heard.map(({ frame, isInStep }) => ({ odds: frame.odds, isSound: isInStep })),
    );
    const slots = slotsOf(odds);
    const firm = (isFor: boolean) =>
      heard.filter(
        ({ frame, isInStep }) =>
          frame.isFirm && isInStep && (slotsOf(frame.odds) % 128 === slots % 128) === isFor,
      ).length;
    const isTied = firm(false) > 0 && firm(false) >= firm(true);
    const isSound = frames.some((one) => one.isSound);
    const isWeak = isTied || !isSound || odds.some((one) => Math.abs(one) < SURE);
    return {
      time: first.time,
      framing: first.framing,
      odds,
      isSound,
      isFirm: !isWeak && firm(true) > 0,
      isLed: frames.some((one) => one.isLed),
      missed: Math.min(...frames.map((one) => one.missed)),
      isCut: frames.every((one) => one.isCut),
      level: first.level,
      error: unframe(slots, first.framing, odds.length).error ?? (isWeak ? 'signal' : undefined),
    };
  }
}

/** Tells the places that a copy lacks apart. */
function withDenials(row: readonly number[], copy: Frames): Int32Array {
  const marked = Int32Array.from(row);
  for (let start = 0, end = 0; start < row.length; start = ++end) {
    while ((row[end] ?? 0) < 0) end++;
    const next = row[end];
    const isOutside = start === 0 || next === undefined;
    const isDenied = isOutside
      ? end - start <= STRAYS
      : end > start &&
        (copy.missedAt(next) === 0 || (copy.at(next).isLed && end - start <= STRAYS));
    marked.fill(isDenied ? DENIED : UNHEARD, start, end);
  }
  return marked;
}
