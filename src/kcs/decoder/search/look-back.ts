import type { Attempt } from './audition.js';
import type { Trial } from './trial.js';
import { LEADER, successOf, worthOf } from './verdict.js';

/** Strides in a row that may fail: to fall into step with the signal, and to have it at all. */
const MOST_MISSES = { there: 6, gone: 1 };

/**
 * Goes back to the start of a signal, since not every stride was tried, and the start may have
 * been too little to go by. `times` begin with that of the span in which it was found.
 */
export function earliestOf(
  found: Attempt,
  times: readonly number[],
  retry: (trial: Trial, from: number) => Attempt,
): Attempt {
  const { bit } = found.audition.span;
  let [best, misses] = [found, -1];
  for (const from of times) {
    const attempt = retry(best.trial, from);
    const { trial } = attempt;
    const isThere = trial.contrast >= 0.85 * found.trial.contrast && trial.clearShare > 0.5;
    const isAsGood = isThere && successOf(trial) >= successOf(found.trial) - 0.1;
    const gain = worthOf(trial) - worthOf(best.trial);
    // Before a leader, frames that make it any worse are noise.
    const isEarlier =
      trial.first < best.trial.first - bit / 4 &&
      (best.trial.leader <= LEADER.short || gain > -0.02);
    const isBetter = trial.first < best.trial.first + bit && gain > 0;
    if (isAsGood && (isEarlier || isBetter)) [best, misses] = [attempt, 0];
    else if (++misses > (isThere ? MOST_MISSES.there : MOST_MISSES.gone)) break;
    if (best.trial.leader > LEADER.long) break;
  }
  return best;
}
