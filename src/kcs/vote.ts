/** One copy of a frame. */
export interface Ballot {
  /** For each bit, the natural logarithm of the odds that it is a one. */
  readonly odds: readonly number[];
  /** It was clear, and ended in a stop bit. */
  readonly isSound: boolean;
}

/** The chance that a frame was read out of step, so that it says nothing, however sure it is. */
const ASTRAY = { sound: 0.01, other: 0.3 };

export const slotsOf = (odds: readonly number[]) =>
  odds.reduce((all, one, slot) => all | (Number(one >= 0) << slot), 0);

function sumOf(ballots: readonly Ballot[]): number[] {
  const length = Math.max(...ballots.map(({ odds }) => odds.length));
  const sums = Array<number>(length).fill(0);
  for (const { odds } of ballots)
    odds.forEach((one, slot) => (sums[slot] = (sums[slot] ?? 0) + one));
  return sums;
}

function support({ odds, isSound }: Ballot, slots: number): number {
  let chance = 1;
  odds.forEach((one, slot) => (chance /= 1 + Math.exp((slots >> slot) & 1 ? -one : one)));
  return Math.log(chance + (isSound ? ASTRAY.sound : ASTRAY.other) / 2 ** odds.length);
}

/** The odds that copies give together. One that disagrees wildly with the rest is left out. */
export function vote(ballots: readonly Ballot[]): readonly number[] {
  const all = sumOf(ballots);
  const slots = slotsOf(all);
  const agrees = ({ odds }: Ballot) => slotsOf(odds) === slots % 2 ** odds.length;
  if (ballots.every(agrees)) return all;
  const others = ballots.map((one) => sumOf(ballots.filter((other) => other !== one)));
  let best = { odds: all as readonly number[], support: -Infinity };
  for (const odds of [all, ...others, ...ballots.map((one) => one.odds)]) {
    const total = ballots.reduce((sum, one) => sum + support(one, slotsOf(odds)), 0);
    if (total > best.support) best = { odds, support: total };
  }
  return best.odds;
}
