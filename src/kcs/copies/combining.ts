import type { Likeness } from './likeness.js';
import { Reading, type Note } from './reading.js';
import { Stack } from './stack.js';

/** Fewer bytes than this can be alike by chance. */
export const SHORTEST = 32;

/** With one tone gone, a dropout changes a byte and leaves no mark. */
export const isLopsided = ({ notes }: Reading) =>
  notes.some(({ event }) => event.type === 'lost' && event.highFaded + event.lowFaded > 0.2);

/** Two versions of a program are not copies. Among many errors, a few may look meant by chance. */
export function areCopies({ shared, same, conflicts }: Likeness, hasOneTone: boolean): boolean {
  const byChance = (shared - same) / 25 + shared / (hasOneTone ? 150 : 20_000);
  return same >= 0.5 * shared && conflicts <= byChance;
}

/** The first copy's notes stay in their places, and the others' reports follow. */
export function combined(
  stack: Stack,
  copies: readonly Reading[],
): { reading: Reading; isUnanimous: boolean } {
  const { frames, places, mended, isUnanimous } = stack.result();
  const [first, ...others] = copies;
  const end = frames.length;
  const placeOf = ({ place }: Note) => (place === 0 ? 0 : (places[place] ?? end));
  const reports = others
    .flatMap(({ notes }) => notes)
    .filter(({ event }) => event.type !== 'pause');
  const time = frames.timeAt(0);
  const notes: Note[] = [
    ...(first?.notes ?? []).map((note) => ({ ...note, place: placeOf(note) })),
    ...reports.map(({ event }) => ({ place: end, event })),
    { place: end, event: { type: 'combined', time, copies: copies.length, mended } },
  ];
  return { reading: new Reading(frames, notes), isUnanimous };
}

/** Several recordings of one tape, as one. Any of them may hold only a part. */
export function combineRecordings(
  recordings: readonly { file: string; reading: Reading }[],
): Reading[] {
  const groups: { stack: Stack; copies: Reading[] }[] = [];
  const hasOneTone = recordings.some(({ reading }) => isLopsided(reading));
  for (const { file, reading } of recordings) {
    const { length } = reading.frames;
    const isAlike = (likeness: Likeness, other: number) =>
      areCopies(likeness, hasOneTone) && likeness.same >= Math.min(SHORTEST, length / 2, other / 2);
    const group = groups.find(({ stack }) => stack.offer(reading.frames, isAlike));
    if (group) group.copies.push(reading);
    else {
      if (groups.length > 0)
        reading.notes.unshift({ place: 0, event: { type: 'unlike', time: 0, file } });
      groups.push({ stack: new Stack(reading.frames), copies: [reading] });
    }
  }
  return groups.flatMap(({ stack, copies }) =>
    copies.length > 1 ? combined(stack, copies).reading : copies,
  );
}
