import type { Frames } from './frames.js';

/** Bytes in a run that is looked for, and how often one is taken. */
const [RUN, EVERY] = [6, 8];
/** How far apart anchors are kept, and how far two in a row may be out of step. */
const [APART, SLIP] = [400, 3];

export type Place = readonly [a: number, b: number];

function runAt(frames: Frames, start: number): number {
  let run = 0;
  for (let at = start; at < start + RUN; at++) run = run * 256 + frames.byteAt(at);
  return run;
}

/** Where each of some runs is, or -1 if it is in several places. */
function placesOf(frames: Frames, wanted: ReadonlySet<number>): Map<number, number> {
  const places = new Map<number, number>();
  for (let start = 0; start + RUN <= frames.length; start++) {
    const run = runAt(frames, start);
    if (wanted.has(run)) places.set(run, places.has(run) ? -1 : start);
  }
  return places;
}

/** The most of them that rise in `b` as they do in `a`. */
function longestChain(places: readonly Place[]): Place[] {
  interface Link {
    readonly place: Place;
    readonly before: Link | undefined;
  }
  const ends: Link[] = [];
  for (const place of places) {
    const length = ends.findLastIndex((end) => end.place[1] < place[1]) + 1;
    ends[length] = { place, before: ends[length - 1] };
  }
  const chain: Place[] = [];
  for (let link = ends.at(-1); link; link = link.before) chain.push(link.place);
  return chain.reverse();
}

/** Places that are surely the same in two long copies, so that only what lies between needs comparing. */
export function anchorsOf(a: Frames, b: Frames): Place[] {
  const wanted = new Set<number>();
  const every = Math.max(EVERY, Math.ceil(a.length / 20_000));
  for (let start = 0; start + RUN <= a.length; start += every) wanted.add(runAt(a, start));
  const inB = placesOf(b, wanted);
  const shared = [...placesOf(a, wanted)].map(([run, at]): Place => [at, inB.get(run) ?? -1]);
  const chain = longestChain(shared.filter((place) => Math.min(...place) >= 0));
  const anchors: Place[] = [];
  chain.forEach(([inA, at], index) => {
    // Where a line repeats, the same error can make it look unique in both.
    const isInStep = (other: Place | undefined) =>
      other !== undefined && Math.abs(other[0] - other[1] - inA + at) <= SLIP;
    const isFar = inA >= (anchors.at(-1)?.[0] ?? -Infinity) + APART;
    if (isFar && isInStep(chain[index - 1]) && isInStep(chain[index + 1])) anchors.push([inA, at]);
  });
  return anchors;
}
