import type { Evidence, TapeEvent } from '../decoder/events.js';
import { unframe } from '../decoder/framer.js';
import { STANDARD_FRAMING } from '../framing.js';
import { slotsOf } from '../vote.js';
import { Frames } from './frames.js';

/** With several recordings, what was heard in one names its file. */
export type ReadingEvent = { readonly file?: string } & (
  | TapeEvent
  /** `mended` counts the bytes that the first copy had wrong, lacked, or had too many. */
  | {
      readonly type: 'combined';
      readonly time: number;
      readonly copies: number;
      readonly mended: number;
    }
  /** The signal failed for about so many bytes. The count stops at 127. */
  | { readonly type: 'gap'; readonly time: number; readonly bytes: number }
  /** So many bytes of print-through were left out. */
  | { readonly type: 'print-through'; readonly time: number; readonly bytes: number }
  /** A recording is no copy of those before it, and follows them as it is. */
  | { readonly type: 'unlike'; readonly time: number }
);

/** An event that is no byte, and the number of frames before it. */
export interface Note {
  readonly place: number;
  readonly event: ReadingEvent;
}

/** What was read from a tape, or from a part of it. */
export class Reading {
  private framing = STANDARD_FRAMING;

  constructor(
    readonly frames = new Frames(),
    readonly notes: Note[] = [],
  ) {}

  static joined(parts: readonly Reading[]): Reading {
    if (parts.length === 1 && parts[0]) return parts[0];
    const whole = new Reading();
    for (const { frames, notes } of parts) {
      for (const { place, event } of notes)
        whole.notes.push({ place: whole.frames.length + place, event });
      for (let index = 0; index < frames.length; index++) whole.frames.push(frames.at(index));
    }
    return whole;
  }

  /** An empty one, for the rest of the same signal. */
  sequel(): Reading {
    return Object.assign(new Reading(), { framing: this.framing });
  }

  hear(event: ReadingEvent, evidence?: Evidence): void {
    if (event.type === 'found') this.framing = event.framing;
    if (event.type !== 'byte' || !evidence) {
      this.notes.push({ place: this.frames.length, event });
      return;
    }
    // Spread, this would take a tenth of the time that a tape is read in.
    const { odds, isSound, isFirm, isLed, missed, isCut, level } = evidence;
    const [{ time, error }, { framing }] = [event, this];
    this.frames.push({ odds, isSound, isFirm, isLed, missed, isCut, level, time, error, framing });
  }

  /** A note between two frames goes with the later one only if it opens a signal. */
  slice(from: number, to: number): Reading {
    const notes = this.notes.flatMap(({ place, event }) => {
      const frame = Math.max(0, event.type === 'found' ? place : place - 1);
      return from <= frame && frame < to ? { place: place - from, event } : [];
    });
    return new Reading(this.frames.slice(from, to), notes);
  }

  *events(): Generator<ReadingEvent> {
    let index = 0;
    for (const { place, event } of [
      ...this.notes,
      { place: this.frames.length, event: undefined },
    ]) {
      for (; index < place; index++) {
        const { time, odds, framing, error, isCut, missed } = this.frames.at(index);
        if (isCut) yield { type: 'gap', time, bytes: missed };
        yield { type: 'byte', time, value: unframe(slotsOf(odds), framing, 0).value, error };
      }
      if (event) yield event;
    }
  }
}
