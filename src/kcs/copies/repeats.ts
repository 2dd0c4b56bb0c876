import { distance } from 'fastest-levenshtein';
import { areCopies, combined, isLopsided, SHORTEST } from './combining.js';
import type { Frames } from './frames.js';
import type { Likeness } from './likeness.js';
import { Reading } from './reading.js';
import { Stack } from './stack.js';

/** In seconds: a program begins after such a gap with a leader, or after such a gap without. */
const GAP = { led: 0.45, bare: 5 };
/** How many bytes are compared at first. */
const OPENING = 192;
/** A tape with more pauses than this is typed text. */
const MOST_STARTS = 1000;
const MOST_TRIES = 3;

type Span = readonly [from: number, to: number];

/** Finds the programs that are on one tape more than once. */
export class Repeats {
  /** The frames at which a program may begin, and the end. */
  private readonly starts: number[];
  private readonly openings: string[];
  private readonly hasOneTone: boolean;

  constructor(private readonly tape: Reading) {
    const { frames } = tape;
    this.starts = startsIn(frames);
    this.openings = this.starts.map((start) => {
      const length = Math.min(OPENING, frames.length - start);
      return String.fromCharCode(...Array.from({ length }, (_, at) => frames.byteAt(start + at)));
    });
    this.hasOneTone = isLopsided(tape);
  }

  /**
   * Copies in a row become one, unless they all read the same and `keepsClean`. Copies with
   * something else between them are mended from each other, and stay where they are.
   */
  combine(keepsClean: boolean): Reading {
    const { starts, tape } = this;
    const changes = new Map<number, { to: number; reading: Reading }>();
    for (let first = 0; first < starts.length - 1; first++) {
      if (changes.has(first)) continue;
      const found = this.copiesFrom(first);
      if (!found) continue;
      const { stack, spans } = found;
      const copies = spans.map((span) => tape.slice(...this.framesOf(span)));
      const { reading, isUnanimous } = combined(stack, copies);
      const isRow = spans.every(([from], at) => at === 0 || from === spans[at - 1]?.[1]);
      const to = spans.at(-1)?.[1] ?? first + 1;
      const again = (from: number) =>
        new Reading(
          isRow || !keepsClean
            ? undefined
            : reading.frames.movedTo(tape.frames.timeAt(starts[from] ?? 0)),
        );
      for (const [from, end] of isUnanimous && keepsClean ? [] : spans)
        changes.set(from, { to: end, reading: from === first ? reading : again(from) });
      if (isRow) first = to - 1;
    }
    if (changes.size === 0) return tape;
    const parts: Reading[] = [];
    for (let at = 0; at < starts.length - 1; at = changes.get(at)?.to ?? at + 1)
      parts.push(changes.get(at)?.reading ?? tape.slice(...this.framesOf([at, at + 1])));
    return Reading.joined(parts);
  }

  private framesOf([from, to]: Span): Span {
    return [this.starts[from] ?? 0, this.starts[to] ?? 0];
  }

  /** A program may have pauses in it, so all up to the next like opening is tried first. */
  private copiesFrom(first: number): { stack: Stack; spans: Span[] } | undefined {
    const { openings } = this;
    const opening = openings[first] ?? '';
    const opensAlike = (other: string) => {
      const length = Math.min(opening.length, other.length);
      return (
        length >= SHORTEST &&
        distance(opening.slice(0, length), other.slice(0, length)) < 0.6 * length
      );
    };
    const later = openings.flatMap((other, at) => (at > first && opensAlike(other) ? at : []));
    for (const end of new Set([...later.slice(0, MOST_TRIES), first + 1])) {
      const [from, to] = this.framesOf([first, end]);
      if (later.length === 0 || to - from < SHORTEST) continue;
      const [stack, spans] = [
        new Stack(this.tape.frames.slice(from, to)),
        [[first, end]] as Span[],
      ];
      let misses = 0;
      for (const start of later) {
        if (start < (spans.at(-1)?.[1] ?? 0) || misses >= MOST_TRIES) continue;
        const span = this.spanLike(start, to - from);
        if (span && this.offer(stack, span)) spans.push(span);
        else misses++;
      }
      if (spans.length > 1) return { stack, spans };
    }
    return undefined;
  }

  /** From a start to the one that makes it nearest to a length, if that is near at all. */
  private spanLike(first: number, length: number): Span | undefined {
    const { starts } = this;
    const offs = starts.map((start) => Math.abs(start - (starts[first] ?? 0) - length));
    const end = offs.indexOf(Math.min(...offs));
    return end > first && (offs[end] ?? 0) < length / 3 ? [first, end] : undefined;
  }

  private offer(stack: Stack, span: Span): boolean {
    const [from, to] = this.framesOf(span);
    const isAlike = (likeness: Likeness, length: number) =>
      areCopies(likeness, this.hasOneTone) && likeness.shared >= 0.65 * Math.max(length, to - from);
    return stack.offer(this.tape.frames.slice(from, to), isAlike);
  }
}

function startsIn(frames: Frames): number[] {
  const starts = [0];
  for (let index = 1; index < frames.length; index++) {
    const gap = frames.timeAt(index) - frames.timeAt(index - 1);
    if (gap > GAP.bare || (gap > GAP.led && frames.at(index).isLed)) starts.push(index);
  }
  return [...(starts.length > MOST_STARTS ? [0] : starts), frames.length];
}
