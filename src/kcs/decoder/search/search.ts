import type { Mode } from '../../modes.js';
import { Reader, type Guess } from '../reader.js';
import type { Tuning } from '../sound/clean-sound.js';
import type { FrontEnd } from '../sound/front-end.js';
import { Audition, type Attempt, type Span } from './audition.js';
import { Effort } from './effort.js';
import { bestFraming } from './framing.js';
import { earliestOf } from './look-back.js';
import { holdRound, type Outcome } from './round.js';
import { scentsOf, strengthOf } from './sniffer.js';
import { Analyser, type Spectrum } from './spectrum.js';
import type { Trial } from './trial.js';
import { tuningFor } from './tuning.js';
import { isBeyondDoubt, worthOf } from './verdict.js';
import { isCalm, Watch } from './watch.js';

/** In bits of the slowest mode: how much is tried, and how soon in that a frame must come. */
const TRIAL = { many: 270, one: 200, wait: 100 };
/** How far back it looks for the start of a signal that it has found, in seconds. */
const LOOK_BACK = 10;
/** The likeliest first. */
const FRAME_LENGTHS = [10, 11, 12, 9];
const MOST_ROUNDS = 3;
/** A tape begins with a leader or with silence, which earn this many strides' effort more. */
const CALM_STRIDES = 7;
/** The rest of a tape that had a program is worth so many strides' effort more. */
const AFTER_PROGRAM = 150;

/** Finds where a signal starts, and its mode, speed, channel and frame length, by trying them. */
export class Search {
  /** In seconds. */
  place = 0;
  /** How much it tries at a time, in seconds. */
  readonly length: number;
  /** What was being read before the signal was lost. */
  private last: Guess | undefined;
  /** Nothing before this is read again. */
  private earliest = -Infinity;
  private next: Spectrum | undefined;
  private readonly analyser: Analyser;
  private watch: Watch;
  private readonly effort: Effort;
  private readonly stridesBack: number;
  private readonly bit: number;

  constructor(
    private readonly sound: FrontEnd,
    private readonly modes: readonly Mode[],
    private readonly frameBits: number | undefined,
  ) {
    const baud = Math.min(...modes.map((mode) => mode.baud));
    this.analyser = new Analyser(sound.widest, baud);
    this.watch = new Watch(modes, sound.lanes);
    this.effort = new Effort(this.analyser.stride * sound.widest[0].rate);
    this.stridesBack = Math.max(3, Math.ceil(LOOK_BACK / this.analyser.stride));
    this.bit = 1 / baud;
    this.length = this.bit * (modes.length > 1 || !frameBits ? TRIAL.many : TRIAL.one);
  }

  /** The earliest sound that it may yet look at. */
  get needed(): number {
    return (
      Math.max(this.earliest, this.place - this.stridesBack * this.analyser.stride) - this.length
    );
  }

  get reach(): number {
    return this.place + Math.max(this.length + 30 * this.bit, 2 * this.analyser.stride);
  }

  /** The largest share of the newest sound that lies in some mode's tones. */
  get strength(): number {
    const { analyser, sound } = this;
    return strengthOf(analyser.at(sound.end - analyser.window, 1), sound.lanes, this.modes);
  }

  /** Goes on after a signal that was read up to `end`. */
  resume(end: number, last: Guess): void {
    this.earliest = Math.max(this.earliest, end);
    this.place = Math.max(end, this.place + 1 / last.mode.baud);
    [this.last, this.next] = [last, undefined];
    this.watch = new Watch(this.modes, this.sound.lanes);
    this.effort.earn(AFTER_PROGRAM);
  }

  /** Returns a reader if a signal starts about here, and moves on if not. */
  step(): Reader | undefined {
    const { analyser, place } = this;
    const spectrum = this.next ?? analyser.at(place);
    this.next = analyser.at(place + analyser.stride);
    this.effort.earn(1);
    const from = Math.max(this.earliest, place - analyser.window);
    for (const tunings of this.rounds(spectrum, this.next)) {
      const span = this.spanFrom(from, this.effort.isRich);
      const { best, isPlain } = this.hold(tunings, span);
      if (best && !this.isFickle(best.trial)) return this.readerFor(best);
      if (isPlain) break;
    }
    this.place += analyser.stride;
    return undefined;
  }

  /** Just after a dropout, another mode must be beyond doubt. */
  private isFickle(trial: Trial): boolean {
    const isSoon = this.place - this.earliest < this.length;
    return (
      isSoon &&
      trial.guess.mode !== this.last?.mode &&
      !isBeyondDoubt(trial) &&
      trial.contrast < 0.8
    );
  }

  private hold(tunings: readonly Tuning[], span: Span): Outcome {
    const auditions = tunings.map((tuning) => new Audition(this.sound, tuning, span));
    const lengths = this.frameBits ? [this.frameBits] : FRAME_LENGTHS;
    const outcome = holdRound(auditions, lengths, this.modes.length === 1);
    for (const { work } of auditions) this.effort.spend(work);
    return outcome;
  }

  private spanFrom(from: number, isThorough = true): Span {
    const { bit, analyser } = this;
    const to = Math.min(from + this.length, this.sound.end);
    const signalBy = from + analyser.stride + 2 * analyser.window;
    const frameBy = Math.max(signalBy, from + TRIAL.wait * bit);
    return { from, to, signalBy, frameBy, bit, leastStep: isThorough ? 0 : 8 * bit };
  }

  /** Each round has every mode at its next likeliest speed. */
  private *rounds(spectrum: Spectrum, next: Spectrum): Generator<Tuning[]> {
    const { effort, last, modes, sound } = this;
    const scents = scentsOf(spectrum, sound.lanes, modes);
    const likeliest = scents.map(([first]) => first);
    if (isCalm(likeliest)) effort.earn(CALM_STRIDES, ['leader', 'lasting']);
    if (!effort.allows(this.watch.occasionsFor(likeliest, next))) return;
    for (let round = 0; round < MOST_ROUNDS; round++)
      yield scents.flatMap((ofMode) => ofMode[round] ?? []).map((one) => tuningFor(spectrum, one));
    if (last && this.place - this.earliest < this.length) yield [last];
  }

  private readerFor(found: Attempt): Reader {
    const { from } = found.audition.span;
    const back = (_: unknown, strides: number) =>
      Math.max(this.earliest, from - strides * this.analyser.stride);
    const times = [...new Set(Array.from({ length: this.stridesBack }, back))];
    const { audition, trial } = earliestOf(found, times, (one, time) => this.retry(one, time));
    return new Reader(audition.tones, trial.guess, trial.place);
  }

  /** At the speed that the spectrum has there, or at the one that the trial settled on. */
  private retry({ guess, speed: settled }: Trial, from: number): Attempt {
    const at = (speed: number) => {
      const audition = new Audition(this.sound, { ...guess, speed }, this.spanFrom(from));
      const trial = audition.attempt({ ...guess, speed });
      return bestFraming({ audition, trial }, [guess.frameBits]);
    };
    const [a, b] = [at(tuningFor(this.analyser.at(from), guess).speed), at(settled)];
    return worthOf(b.trial) > worthOf(a.trial) ? b : a;
  }
}
