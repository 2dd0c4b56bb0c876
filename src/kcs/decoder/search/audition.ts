import { Balance, type SoleTone } from '../balance.js';
import { Discriminator, isNarrow } from '../discriminator.js';
import { Reader, type Guess, type Stretch } from '../reader.js';
import { CleanSound, type Tuning } from '../sound/clean-sound.js';
import type { FrontEnd } from '../sound/front-end.js';
import { keyedLevels, repeatsItself } from './keying.js';
import { Tally, type Trial } from './trial.js';

/** The stretch of sound that is tried, in seconds. */
export interface Span {
  readonly from: number;
  readonly to: number;
  /** A signal must have begun by then, and its first frame by then. */
  readonly signalBy: number;
  readonly frameBy: number;
  /** Of the slowest mode. */
  readonly bit: number;
  /** How far to move on after sound that is no signal. */
  readonly leastStep: number;
}

/** How far to each side of the first frame's deadline the tones' levels are taken. */
const SURVEY_BITS = 250;
/** Pulses are looked for in steps of a third of a bit, up to this many bits apart. */
const [STEPS, LONGEST_PULSE] = [3, 26];

/** A trial, with the sound that it read. */
export interface Attempt {
  readonly audition: Audition;
  readonly trial: Trial;
}

/** A span, tuned one way. It can be read by several guesses. */
export class Audition {
  readonly tones: Discriminator;
  private readonly clean: CleanSound;

  constructor(
    sound: FrontEnd,
    readonly tuning: Tuning,
    readonly span: Span,
  ) {
    this.clean = new CleanSound(sound.bandOf(tuning.mode), tuning, span.from);
    this.tones = new Discriminator(this.clean, tuning.mode);
  }

  /** What it has cost so far, in samples loaded. */
  get work(): number {
    return this.tones.work + this.clean.work;
  }

  /** The tones that go on and off as data would, with their levels. */
  soleTones(): SoleTone[] {
    const { tones, tuning, span } = this;
    if (isNarrow(tuning.mode)) return [];
    const bit = 1 / (tuning.mode.baud * tuning.speed);
    // By then the frames must have begun, and a fast mode soon has enough of them.
    const from = Math.max(span.from, span.frameBy - SURVEY_BITS * bit);
    const to = Math.min(span.to, span.frameBy + SURVEY_BITS * bit);
    if (to <= from) return [];
    tones.load(from, to + bit, tuning.speed);
    const [zeros, ones]: [number[], number[]] = [[], []];
    for (let start = from; start < to; start += 1.13 * bit) {
      tones.weigh(start, bit);
      zeros.push(tones.zero);
      ones.push(tones.one);
    }
    // Any sound that is switched splashes a little into both.
    const faintest = Math.sqrt(tones.power(from, to)) / 4;
    return ([0, 1] as const).flatMap((bit) => {
      const levels = keyedLevels(bit ? ones : zeros);
      return levels && levels.on > faintest ? { bit, ...levels } : [];
    });
  }

  /** Whether what a trial read comes round again and again, as a pulsing tone does. */
  isPeriodic({ guess, first, last, period }: Trial): boolean {
    const { tones } = this;
    const bit = 1 / (guess.mode.baud * guess.speed);
    const leans: number[] = [];
    tones.load(first, last + bit, guess.speed);
    for (let start = first; start < last && leans.length < 1500; start += bit / STEPS) {
      tones.weigh(start, bit);
      leans.push(guess.sole ? (guess.sole.bit ? tones.one : tones.zero) : tones.one - tones.zero);
    }
    return repeatsItself(leans, STEPS * LONGEST_PULSE, STEPS * (period ?? guess.frameBits));
  }

  /** Unless it is patient, it gives up when no frame has come in time. */
  attempt(guess: Guess, from = this.span.from, isPatient = true): Trial {
    const { span, tones } = this;
    let tally = new Tally(guess, from);
    let reader = new Reader(tones, guess, from);
    let wasAllZeros = false;
    while (reader.place < span.to) {
      const stretch = reader.next();
      // The zero's tone, held for longer than any frame, is some other sound.
      const isHeld = stretch.slots === 0 && !stretch.hasStop && stretch.isJoined && wasAllZeros;
      if (isHeld && tally.frames < 4)
        return new Tally(guess, from).trial(span.to - from, new Balance(guess.mode));
      if (isHeld) break;
      wasAllZeros = stretch.slots === 0 && !stretch.hasStop;
      const isClear =
        stretch.clarity.isClear && isPureEnough(stretch, reader) && stretch.start > -reader.bit;
      if (isClear && stretch.slots === undefined && tally.isStray) {
        // A doubtful frame or two in the leader was noise.
        tally = new Tally(guess, tally.first + 2 * reader.bit, tally.leader);
        reader = new Reader(tones, guess, tally.place);
      } else if (isClear) tally.add(stretch, reader, span.bit);
      else if (tally.frames > 0) {
        if (tally.doubt(stretch) >= 4) break;
      } else {
        // Not yet the signal: begin again a little later, having learned nothing from this.
        tally.place =
          Math.max(tally.place, stretch.start) + Math.max(span.leastStep, 2 * reader.bit);
        tally.leader = Math.max(0, tally.leader - 16);
        if (tally.place > span.signalBy) break;
        reader = new Reader(tones, guess, tally.place);
      }
      if (tally.isSettled) break;
      if (tally.frames === 0 && !isPatient && reader.place > span.frameBy) break;
    }
    return tally.trial((tally.isSettled ? reader.place : span.to) - from, reader.balance);
  }
}

/** Noise alone has more of itself at the tones, the faster the mode. */
function isPureEnough(stretch: Stretch, reader: Reader): boolean {
  if (stretch.slots === undefined && reader.balance.worths[1] < 1) return true;
  const { baud, zero, one } = reader.guess.mode;
  const least = Math.min(0.45, Math.max(0.15, (0.9 * baud) / Math.max(zero, one)));
  return reader.purityOf(stretch) > least;
}
