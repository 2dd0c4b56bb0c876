import type { Attempt, Audition } from './audition.js';
import { bestFraming } from './framing.js';
import { bestOf, standsOut } from './rivals.js';
import {
  isBeyondDoubt,
  isConvincing,
  isOnTheClock,
  LEADER,
  mayBePulses,
  successOf,
} from './verdict.js';

export interface Outcome {
  readonly best: Attempt | undefined;
  /** The sound is plainly these tones, keyed, so there is no other speed to look for. */
  readonly isPlain: boolean;
}

/** By both tones, and unless that is all that could be wished, by each that is keyed. */
function firstAttempts(audition: Audition, frameBits: number): Attempt[] {
  const { tuning, span } = audition;
  const guess = { ...tuning, frameBits, sole: undefined };
  const both = audition.attempt(guess, span.from, false);
  const isFine = isBeyondDoubt(both) && successOf(both) === 1 && !both.isLopsided;
  const hasBoth = both.leader > LEADER.long || both.contrast > 0.45;
  const alone = (isFine ? [] : audition.soleTones())
    .map((sole) => audition.attempt({ ...guess, sole }, span.from, false))
    .filter(({ frames }) => frames > 0 && frames >= both.frames / 2)
    // Where both tones are sound, one by itself only makes frames of the noise on the leader.
    .filter(({ tilt }) => Math.abs(tilt) > 4 || !hasBoth);
  const trials = both.isLopsided && alone.length > 0 ? alone : [...alone, both];
  return trials.map((trial) => ({ audition, trial }));
}

/** Known before any other framing is tried, which saves most of the work. */
const isPlainlyPulses = ({ audition, trial }: Attempt) =>
  trial.period !== 11 && trial.nuls < 3 && mayBePulses(trial) && audition.isPeriodic(trial);

/** Tries one span in several modes, slowest first, and with the frame lengths in their order. */
export function holdRound(
  auditions: readonly Audition[],
  lengths: readonly number[],
  isNamed: boolean,
): Outcome {
  const early = auditions.flatMap((audition) => firstAttempts(audition, lengths[0] ?? 0));
  if (early.every(({ trial }) => trial.frames === 0)) return { best: undefined, isPlain: false };
  // A mode that finds only a leader may explain why another finds frames.
  const all = early.map(({ audition, trial }) => ({
    audition,
    trial: trial.frames > 0 || trial.leader === 0 ? trial : audition.attempt(trial.guess),
  }));
  const trials = all.map(({ trial }) => trial);
  const convincing: Attempt[] = [];
  for (const first of all) {
    const { audition } = first;
    if (first.trial.first > audition.span.frameBy || !standsOut(first.trial, trials)) continue;
    if (convincing.some((one) => one.audition !== audition && isBeyondDoubt(one.trial))) break;
    if (isPlainlyPulses(first)) continue;
    const { trial } = bestFraming(first, lengths);
    if (isConvincing(trial, isNamed) && !(mayBePulses(trial) && audition.isPeriodic(trial)))
      convincing.push({ audition, trial });
  }
  const best = bestOf(convincing.map(({ trial }) => trial));
  return {
    best: convincing.find(({ trial }) => trial === best),
    isPlain: trials.some((one) => one.frames >= 12 && isOnTheClock(one)),
  };
}
