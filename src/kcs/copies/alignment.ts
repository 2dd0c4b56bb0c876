import { anchorsOf, type Place } from './anchors.js';
import type { Frames } from './frames.js';

/** What a pair of bytes scores, by how many bits they differ in. */
const PAIRS = Array.from({ length: 256 }, (_, bits) => {
  const differing = bits.toString(2).replaceAll('0', '').length;
  return [4, 1, -1][differing] ?? -3;
});
/** Copies with no more pairs of places than this are compared in full. */
const FEW_CELLS = 9e6;
const MOST_CELLS = 3e7;
/** How far the path may stray from a straight one, in frames. */
const STRAY = 64;
const [BOTH, ONLY_A, ONLY_B] = [0, 1, 2];

/** For each column, the frame of `a` and that of `b`, or -1 for none. */
export type Alignment = readonly [a: number[], b: number[]];

/** What it costs to have nothing from a copy just before one of its frames. */
function gapCost(frames: Frames, next: number): number {
  if (next === 0 || next === frames.length) return 0;
  const missed = frames.missedAt(next);
  return missed === 0 ? 5 : missed < 5 ? 1.6 : 0.1;
}

/** Lines up two copies, either of which may lack frames or have some too many. */
export function align(a: Frames, b: Frames): Alignment {
  const anchors = a.length * b.length > FEW_CELLS ? anchorsOf(a, b) : [];
  const columns: Alignment = [[], []];
  let from: Place = [0, 0];
  for (const to of [...anchors, [a.length, b.length] as const]) {
    alignBetween(a, b, from, to, columns);
    from = to;
  }
  return columns;
}

/** Needleman and Wunsch's method, within a band around the diagonal. */
function alignBetween(a: Frames, b: Frames, from: Place, to: Place, into: Alignment): void {
  const [rows, length] = [to[0] - from[0], to[1] - from[1]];
  const wanted = rows * length > FEW_CELLS ? Math.abs(rows - length) + STRAY : length;
  const reach = Math.ceil(
    Math.max(Math.min(wanted, MOST_CELLS / 2 / rows), length / (rows || 1), 1),
  );
  const width = Math.min(length, 2 * reach) + 1;
  const firstOf = (row: number) =>
    Math.max(0, Math.min(length + 1 - width, Math.round((row * length) / (rows || 1)) - reach));
  const moves = new Uint8Array((rows + 1) * width);
  let above = new Float64Array(length + 1).fill(-Infinity);
  let scores = above.slice();
  for (let row = 0; row <= rows; row++) {
    const [first, byte] = [firstOf(row), a.byteAt(from[0] + row - 1)];
    const lacking = gapCost(a, from[0] + row);
    scores.fill(-Infinity, firstOf(Math.max(0, row - 2)), first);
    for (let at = first; at < first + width; at++) {
      const pair = PAIRS[byte ^ b.byteAt(from[1] + at - 1)] ?? 0;
      const both = at > 0 ? (above[at - 1] ?? 0) + pair : row > 0 ? -Infinity : 0;
      const onlyA = (above[at] ?? 0) - gapCost(b, from[1] + at);
      const onlyB = at > first ? (scores[at - 1] ?? 0) - lacking : -Infinity;
      const best = (scores[at] = Math.max(both, onlyA, onlyB));
      moves[row * width + at - first] = best === both ? BOTH : best === onlyA ? ONLY_A : ONLY_B;
    }
    [above, scores] = [scores, above];
  }
  const path: Alignment = [[], []];
  for (let [row, at] = [rows, length]; row > 0 || at > 0;) {
    const move = moves[row * width + at - firstOf(row)];
    path[0].push(move === ONLY_B ? -1 : from[0] + --row);
    path[1].push(move === ONLY_A ? -1 : from[1] + --at);
  }
  for (const side of [0, 1] as const)
    for (const index of path[side].reverse()) into[side].push(index);
}
