import type { Frames } from './frames.js';
import { Reading } from './reading.js';

/** In seconds: the most that an echo reaches beyond its source. */
const TURN = 6;
/** In dB. */
const FAINTER = 18;
/** Runs of this many bytes are compared, and this share of an echo's must be in its source. */
const [RUN, ALIKE] = [4, 0.4];
/** More than a turn of the reel holds, in bytes. */
const SOURCE = 2000;

interface Passage {
  readonly from: number;
  readonly to: number;
  readonly level: number;
}

/** Only a leader parts them, so that a program is never cut where it grows faint. */
function passagesOf(frames: Frames): Passage[] {
  const passages: Passage[] = [];
  let [from, sum] = [0, 0];
  for (let to = 1; to <= frames.length; to++) {
    sum += frames.levelAt(to - 1);
    if (to < frames.length && (frames.missedAt(to) === 0 || !frames.at(to).isLed)) continue;
    passages.push({ from, to, level: sum / (to - from) });
    [from, sum] = [to, 0];
  }
  return passages;
}

function textOf(frames: Frames, from: number, to: number): string {
  return String.fromCharCode(
    ...Array.from({ length: to - from }, (_, at) => frames.byteAt(from + at)),
  );
}

function isEchoOf(frames: Frames, faint: Passage, loud: Passage): boolean {
  const isAfter = faint.from >= loud.to;
  const [start, end] = isAfter ? [loud.to - 1, faint.to - 1] : [faint.from, loud.from];
  if (loud.level - faint.level < FAINTER || frames.timeAt(end) - frames.timeAt(start) > TURN)
    return false;
  const source = isAfter
    ? textOf(frames, Math.max(loud.from, loud.to - SOURCE), loud.to)
    : textOf(frames, loud.from, Math.min(loud.to, loud.from + SOURCE));
  const echo = textOf(frames, faint.from, faint.to);
  const runs = Array.from({ length: echo.length - RUN + 1 }, (_, at) => echo.slice(at, at + RUN));
  return (
    runs.length > 0 && runs.filter((run) => source.includes(run)).length >= ALIKE * runs.length
  );
}

/** A wound tape prints itself faintly on the turns beside it. That is no part of the program. */
export function withoutEchoes(tape: Reading): Reading {
  const { frames } = tape;
  const passages = passagesOf(frames);
  const echoes = passages.map((one, index) =>
    passages
      .slice(Math.max(0, index - 12), index + 13)
      .some((other) => isEchoOf(frames, one, other)),
  );
  if (!echoes.includes(true)) return tape;
  const parts = passages.map(({ from, to }, index) => {
    const part = tape.slice(from, to);
    if (!echoes[index]) return part;
    const event = { type: 'print-through', time: frames.timeAt(from), bytes: to - from } as const;
    // A signal that was only the echo tells nothing of the tape.
    const isApart = part.notes.filter((note) => /found|lost/.test(note.event.type)).length === 2;
    const kept = isApart ? [] : part.notes.map((note) => note.event);
    return new Reading(
      undefined,
      [event, ...kept].map((one) => ({ place: 0, event: one })),
    );
  });
  return Reading.joined(parts);
}
