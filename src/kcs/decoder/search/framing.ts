import type { Attempt } from './audition.js';
import type { Trial } from './trial.js';
import { isOnTheClock, LEADER, successOf, worthOf } from './verdict.js';

/** With no leader, any falling edge in the first frame may be the true start bit. */
const SHIFTS = [0, 1, 2, 4, 6, 8, 10];

/** All frames are good, and nearly all back to back. */
const isPerfect = (trial: Trial) => worthOf(trial) - trial.contrast / 2 >= 1.185;

function isHopeless({
  isLopsided,
  firmKinds,
  nuls,
  leader,
  contrast,
  frames,
  purity,
  period,
}: Trial) {
  if (isLopsided) return firmKinds < 2 && nuls < 6 && period !== 11;
  return leader <= LEADER.short && contrast < 0.85 && (frames < 10 || purity < 0.3);
}

/** Reads again with other frame lengths and start bits. A later length must do better. */
export function bestFraming(
  { audition, trial: first }: Attempt,
  choices: readonly number[],
): Attempt {
  if (isHopeless(first)) return { audition, trial: first };
  const { guess, place, leader, period = 0 } = first;
  const attempt = (frameBits: number, shift: number) => ({
    ...audition.attempt({ ...guess, frameBits }, place + shift / guess.mode.baud),
    leader,
  });
  // Frames that come further apart than they are long settle it, even where noise would mislead.
  const isTooShort = period > guess.frameBits && choices.includes(period);
  const start = isTooShort ? attempt(period, 0) : first;
  let best = start;
  for (const shift of leader > LEADER.short ? [0] : SHIFTS) {
    for (const frameBits of isTooShort ? [period] : choices) {
      if (isPerfect(best) || (shift === 0 && frameBits === start.guess.frameBits)) continue;
      const trial = attempt(frameBits, shift);
      if (worthOf(trial) > worthOf(best) + 0.02 && trial.good >= best.good / 2) best = trial;
    }
    if (shift > 1 && successOf(best) < 0.7 && !isOnTheClock(first)) break;
  }
  return { audition, trial: best };
}
