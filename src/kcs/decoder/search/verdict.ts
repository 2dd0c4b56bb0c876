import type { Trial } from './trial.js';

/** In bits of the slowest mode. */
export const LEADER = { short: 16, long: 40 };
const STEADY = 0.8;

export const successOf = ({ good, frames }: Trial) => good / frames || 0;

export const worthOf = (trial: Trial) =>
  successOf(trial) + (0.2 * trial.joined) / (trial.frames || 1) + trial.contrast / 2;

const isRun = ({ good, joined }: Trial) => joined >= 0.7 * (good - 1);

/** With many cycles to a bit, music does not happen upon frames. */
const isRoomy = ({ guess: { mode } }: Trial) => Math.abs(mode.one - mode.zero) > 3 * mode.baud;

/** In a fast mode, the clicks of a gated tone pass for stop bits. */
function isNuls(trial: Trial): boolean {
  const { zero, one } = trial.guess.mode;
  const hasZeros = isOnTheClock(trial) && trial.tilt * (one - zero) > 0;
  return trial.nuls >= 12 && isRun(trial) && (isRoomy(trial) || !isAlone(trial) || hasZeros);
}

/** Eleven bits do not divide, so no even pulse fills such frames cleanly: it is one byte, over and over. */
const isRepeatedByte = (trial: Trial) =>
  trial.period === 11 &&
  trial.kinds <= 2 &&
  isRoomy(trial) &&
  trial.guess.frameBits === 11 &&
  trial.firm >= Math.max(12, 0.9 * trial.frames) &&
  (trial.pulses === 0 || !isAlone(trial));

/** Some data is as regular as a pulse. */
const isRegularData = (trial: Trial) => isNuls(trial) || isRepeatedByte(trial);

const isAlone = ({ isLopsided, guess, good, firmKinds }: Trial) =>
  isLopsided || (guess.sole !== undefined && good < 12 && firmKinds < Math.max(2, good));

/** Any tone that pulses makes frames, so with one tone they must differ, and each be beyond doubt. */
function isConvincingAlone(trial: Trial): boolean {
  const { good, firmKinds, contrast } = trial;
  // A voice has a few hundredths of a second that would pass, but does not keep it up.
  if (successOf(trial) < 0.88 || (trial.clearShare < 0.8 && contrast < 0.85)) return false;
  if (isRegularData(trial)) return contrast > 0.7;
  // With so little noise, doubtful bits mean edges that are off the clock.
  if (isRoomy(trial) && contrast > 0.78 && trial.firm < 0.45 * trial.frames) return false;
  if (good >= 12 && isRun(trial)) return contrast > 0.58 && firmKinds >= (isRoomy(trial) ? 5 : 10);
  const fewest = isRoomy(trial) ? 4 : 8;
  if (!isRun(trial) && (good < 12 || trial.firm < 0.8 * trial.frames)) return false;
  return contrast > 0.78 && good > fewest && firmKinds >= Math.max(fewest, good / 2);
}

/** The less there is to go by, the clearer it must be. */
export function isConvincing(trial: Trial, isNamed: boolean): boolean {
  if (isAlone(trial)) return isConvincingAlone(trial);
  const { good, kinds, contrast, purity, steadiness, leader } = trial;
  const success = successOf(trial);
  const isVaried = isRoomy(trial)
    ? kinds >= Math.min(6, Math.max(2, good / 3))
    : kinds >= Math.min(6, Math.max(3, good / 2));
  const isData = isVaried || isRegularData(trial);
  // Whoever names the mode knows that it is there.
  if (isNamed && success > 0.75 && contrast > 0.65 && leader > LEADER.short) return true;
  // A tilt makes the loudness swing too, but beating notes do not spell so many bytes.
  const isSteady = steadiness >= STEADY || (isRun(trial) && trial.firmKinds >= 12);
  if (success <= 0.75 || !isSteady) return false;
  if (!isRun(trial) && trial.pulses >= good) return false;
  if (good >= 12 && (isRun(trial) || isRoomy(trial)))
    return contrast > 0.46 && (leader > LEADER.short || (isData && success > 0.85));
  if (good >= 4 && isRun(trial) && isRoomy(trial) && leader > LEADER.long) return contrast > 0.55;
  if (success < 0.95 || contrast < (isRun(trial) ? 0.72 : 0.8) || purity < 0.6) return false;
  return leader > LEADER.long || (isData && good >= 2 && (isRun(trial) || good >= 12));
}

/** Whether a tone that only pulses, or two that take turns, could have made this. */
export function mayBePulses(trial: Trial): boolean {
  const { guess, isLopsided, leader } = trial;
  // With a pulsing tone taken for a whine, the lines beside it are left.
  const isLed = leader > LEADER.long && !isLopsided && !guess.sole && guess.whines.length === 0;
  return trial.frames >= 8 && !isRegularData(trial) && !isLed;
}

/** Its bits are clean, whether or not its frames are the right ones. */
export const isOnTheClock = ({ contrast, clearShare, purity }: Trial) =>
  contrast > 0.72 && clearShare > 0.9 && purity > 0.75;

/** No faster mode need be looked at. */
export const isBeyondDoubt = (trial: Trial) =>
  trial.good >= 12 && successOf(trial) > 0.93 && trial.firmKinds >= 0.6 * trial.good;
