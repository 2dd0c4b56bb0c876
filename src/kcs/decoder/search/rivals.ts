import type { Trial } from './trial.js';
import { successOf } from './verdict.js';

/** At a faster rate, the noise on a slower signal or its leader can pass for murky frames. */
function explainsAway(slow: Trial, fast: Trial): boolean {
  const [{ baud, one }, faster] = [slow.guess.mode, fast.guess.mode];
  if (baud >= faster.baud || one !== faster.one || fast.contrast >= 0.72) return false;
  if (slow.frames >= 6) return slow.contrast > fast.contrast;
  return slow.clearShare > 0.85 && slow.good >= 0.8 * slow.frames && fast.firmKinds < 8;
}

/** Whether a trial is worth a closer look, beside the others of its span. */
export function standsOut(trial: Trial, all: readonly Trial[]): boolean {
  const rivals = all.filter((one) => trial.isLopsided || !one.isLopsided);
  const long = rivals.filter(
    (one) => one.frames >= 12 && one.kinds > 3 && (successOf(one) > 0.75 || one.firmKinds >= 3),
  );
  const clearest = Math.max(0.49, ...long.map(({ contrast }) => contrast));
  return trial.contrast >= 0.85 * clearest && !rivals.some((other) => explainsAway(other, trial));
}

/** Two frames of a mode can pass for one at half its rate, but with bits that are half and half. */
function isClearer(one: Trial, other: Trial): boolean {
  const contrast = one.contrast - other.contrast;
  if (other.good >= 12)
    return contrast > 0.06 || (contrast > -0.02 && one.purity > other.purity + 0.03);
  // In a short message the mean hides such bits, and the wrong mode may have only its tail.
  const isWhole = one.first < other.first - 1 / other.guess.mode.baud && one.leastContrast > 0.5;
  const isTail = other.first < one.first - 1 / one.guess.mode.baud && other.leastContrast > 0.5;
  return isWhole || (!isTail && 1 - other.leastContrast > 1.2 * (1 - one.leastContrast) + 0.04);
}

function outdoes(one: Trial, other: Trial): boolean {
  const success = successOf(one) - successOf(other);
  return success > 0.1 || (success > -0.08 && isClearer(one, other));
}

/** Of trials that are all convincing, the first that is about as good as any. */
export function bestOf(trials: readonly Trial[]): Trial | undefined {
  const most = Math.max(...trials.map(({ goodShare }) => goodShare));
  // One stray frame in the wrong mode must not outdo a run in the right one.
  const fair = trials.filter(({ goodShare }) => goodShare >= most / (most > 0.3 ? 2 : 6));
  return fair.find((one) => !fair.some((other) => outdoes(other, one))) ?? fair[0];
}
