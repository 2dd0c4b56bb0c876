import type { Alignment } from './alignment.js';
import type { Frame, Frames } from './frames.js';

/** Log odds that noise does not reach on the wrong side. */
const CERTAIN = 13;

export interface Likeness {
  /** How many frames lie in both, and how many of those have the same byte. */
  readonly shared: number;
  readonly same: number;
  /** Differences that wear cannot explain. */
  readonly conflicts: number;
}

const isBeyondDoubt = (frames: Frames, index: number) =>
  frames.at(index).isFirm && frames.isInStep(index);

const surelyDiffer = (a: Frame, b: Frame) =>
  a.odds.some((one, slot) => {
    const other = b.odds[slot] ?? 0;
    return one * other < 0 && Math.min(Math.abs(one), Math.abs(other)) > CERTAIN;
  });

export function likenessOf(a: Frames, b: Frames, [inA, inB]: Alignment): Likeness {
  let [shared, same, conflicts, lastA, lastB] = [0, 0, 0, -1, -1];
  inA.forEach((indexA, column) => {
    const indexB = inB[column] ?? -1;
    [lastA, lastB] = [Math.max(lastA, indexA), Math.max(lastB, indexB)];
    const isPair = indexA >= 0 && indexB >= 0;
    shared += Number(isPair);
    if (isPair && a.byteAt(indexA) === b.byteAt(indexB)) same++;
    else {
      const isInside = lastA >= 0 && lastB >= 0 && lastA < a.length - 1 && lastB < b.length - 1;
      const isMeant = isPair ? surelyDiffer(a.at(indexA), b.at(indexB)) : isInside;
      conflicts += Number(isMeant && isBeyondDoubt(a, lastA) && isBeyondDoubt(b, lastB));
    }
  });
  return { shared, same, conflicts };
}
