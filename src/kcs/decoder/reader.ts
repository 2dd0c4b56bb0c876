import { clamp } from '../../shared/numbers.js';
import { SPEEDS } from '../modes.js';
import { slotsOf } from '../vote.js';
import { Balance, type Amplitudes, type SoleTone } from './balance.js';
import { clarityOf, type Clarity } from './clarity.js';
import type { Discriminator } from './discriminator.js';
import { Follower } from './follower.js';
import type { Tuning } from './sound/clean-sound.js';

/** A start bit is looked for this many bits ahead at a time. */
const HUNT_BITS = 6;
/** What is loaded around a frame, in bits, to look for its timing in. */
const [BEFORE, AFTER] = [1.8, 1.2];
const IDLE = Array<number>(HUNT_BITS).fill(1);
/** After this many frames back to back, the next is expected on the clock. */
const RUN = 3;
/** The log odds that a frame needs, out of a leader. */
const SURPRISE = 9;
/** How fast a tape's speed can change, as a share of it in a second. */
const MOST_DRIFT = 1.3;

export interface Guess extends Tuning {
  /** From one start bit to the next, with no gap. */
  readonly frameBits: number;
  readonly sole?: SoleTone;
}

/** A frame, or a stretch with none. */
export interface Stretch {
  readonly start: number;
  /** The bits after the start bit and before the last stop bit, from the lowest. */
  readonly slots: number | undefined;
  /** For each of those, the natural logarithm of the odds that it is a one. */
  readonly odds: readonly number[];
  readonly hasStop: boolean;
  /** It followed the frame before with no gap. */
  readonly isJoined: boolean;
  readonly clarity: Clarity;
}

/** Reads frames one after another, following the tape's speed, levels and timing as it goes. */
export class Reader {
  speed: number;
  balance: Balance;
  /** A bit's length against the tones' cycles: some machines had a clock for each. */
  private stretch = 1;
  /** What each frame is later than its bits account for, in bits. */
  private lag = 0;
  /** How often the speed has been measured. */
  private measured = 0;
  private joined = 0;
  /** How many stretches in a row have had no frame. */
  private idle = 1;
  /** The losing side's power over the winning one's. */
  private noise = 0.05;
  private readonly timing = new Follower(0.01);
  private readonly pace = new Follower(1e-4);

  constructor(
    readonly tones: Discriminator,
    readonly guess: Guess,
    /** When the next frame would start, in seconds. */
    public place: number,
  ) {
    this.speed = guess.speed;
    this.balance = new Balance(guess.mode, guess.sole);
  }

  get bit(): number {
    return this.stretch / (this.guess.mode.baud * this.speed);
  }

  /** How far the sound must reach for the next step. */
  get reach(): number {
    return this.place + (HUNT_BITS + this.guess.frameBits + 2 * AFTER) * this.bit;
  }

  /** Of the frame just read: 1 for an even loudness, and less as it swings. */
  steadinessOf({ start }: Stretch): number {
    return this.tones.steadiness(start, this.bit, this.guess.frameBits - 1);
  }

  /** Of the stretch just read: the share of all the sound that is in the tones. */
  purityOf({ start, slots, clarity }: Stretch): number {
    const bits = slots === undefined ? HUNT_BITS - 0.5 : this.guess.frameBits - 0.5;
    return clarity.tonePower / this.tones.power(start, start + bits * this.bit) || 0;
  }

  next(): Stretch {
    const { place, bit, tones, guess } = this;
    // In a run of frames, the clock is better evidence of a start bit than the bit itself.
    if (this.wasFrame) {
      const end = place + (guess.frameBits + AFTER) * bit;
      tones.load(place - BEFORE * bit, end, this.speed);
      if (this.joined >= RUN) this.allowForChange();
      const isLikely = this.joined >= (this.noise > 0.02 ? RUN : 3 * RUN);
      if (this.soft(place) < (isLikely ? 0.4 : 0)) {
        const frame = this.frameNear(place, true);
        if (frame) return frame;
      }
    }
    tones.load(place - BEFORE * bit, this.reach - AFTER * bit, this.speed);
    for (let ahead = 0; ahead < HUNT_BITS; ahead += 0.25) {
      const start = place + ahead * bit;
      const lean = this.lean(start, bit);
      // In a run of zeros there is no edge to start from.
      if (lean >= 0 || (!this.wasFrame && this.lean(start - bit, bit) < 0.7 * lean)) continue;
      const near = ahead === 0 && !this.wasFrame ? start : start + 0.35 * bit;
      const frame = this.frameNear(near, false);
      if (frame) return frame;
    }
    this.joined = 0;
    this.idle++;
    this.place += (HUNT_BITS - 0.5) * bit;
    const start = place - 0.5 * bit;
    const clarity = this.learnFrom(start, this.measure(start, HUNT_BITS), IDLE);
    return { start: place, slots: undefined, odds: [], hasStop: true, isJoined: false, clarity };
  }

  private get wasFrame(): boolean {
    return this.idle === 0;
  }

  /** Positive for a one. */
  private soft(start: number): number {
    const { tones } = this;
    tones.weigh(start, this.bit);
    return this.balance.even(tones.zero, tones.one);
  }

  private lean(start: number, length: number): number {
    const { tones } = this;
    tones.weigh(start, length);
    return this.balance.lean(tones.zero, tones.one);
  }

  private measure(start: number, count: number): Amplitudes {
    const { tones, bit } = this;
    const [zeros, ones]: [number[], number[]] = [[], []];
    for (let slot = 0; slot < count; slot++) {
      tones.weigh(start + slot * bit, bit);
      zeros.push(tones.zero);
      ones.push(tones.one);
    }
    return [zeros, ones];
  }

  /** A tone may go, or change its level, faster than it is learned. */
  private allowForChange(): void {
    const stop = this.place + (this.guess.frameBits - 1) * this.bit;
    const isAsLearned = (soft: number) => soft > 0.6 && soft < 1.6;
    if (
      this.tones.isNarrow ||
      (isAsLearned(-this.soft(this.place)) && isAsLearned(this.soft(stop)))
    )
      return;
    const amplitudes = this.measure(this.place, this.guess.frameBits + 1);
    const sole = this.balance.soleToneAfterChange(amplitudes);
    if (sole) this.balance = new Balance(this.guess.mode, sole);
  }

  /** How well a frame fits there: a mark, a start bit, clear data, and a stop bit. */
  private fit(start: number, length: number): number {
    const last = this.guess.frameBits - 1;
    let sum = this.lean(start - length, length) - this.lean(start, length);
    for (let slot = 1; slot < last; slot++)
      sum += Math.abs(this.lean(start + slot * length, length));
    return sum + this.lean(start + last * length, length);
  }

  /** Looks half a bit each way, unless the start is expected and a nearer look finds a peak. */
  private bestStart(near: number, reach: number): number {
    const { bit } = this;
    const step = bit / 8;
    const fits: number[] = [];
    for (let at = -reach; at <= reach; at++) fits.push(this.fit(near + at * step, bit));
    const best = fits.indexOf(Math.max(...fits));
    const [before, top = 0, after] = [fits[best - 1], fits[best], fits[best + 1]];
    if (before === undefined || after === undefined) {
      return reach < 4 ? this.bestStart(near, 4) : near + (best - reach) * step;
    }
    const nudge = (after - before) / (2 * (top - Math.min(before, after))) || 0;
    return near + (best - reach + nudge) * step;
  }

  private frameNear(near: number, isExpected: boolean): Stretch | undefined {
    const { bit, guess, balance } = this;
    const isSure = isExpected && this.joined >= RUN;
    let start = this.bestStart(near, isSure ? 1 : 4);
    const late = (start - this.place) / bit;
    const isJoined = this.wasFrame && Math.abs(late) < 0.55;
    const gain = isJoined
      ? this.timing.gainFor(
          late,
          0.09 * this.noise * (1 + balance.smear),
          Math.max(0.2, 1 / (this.joined + 1)),
        )
      : 1;
    if (isJoined) start = this.place + gain * late * bit;

    const amplitudes = this.measure(start, guess.frameBits);
    const [zeros, ones] = amplitudes;
    const softs = zeros.map((zero, slot) => balance.even(zero, ones[slot] ?? 0));
    const size = softs.reduce((sum, soft) => sum + Math.abs(soft), 0) / softs.length;
    const spaces = softs.reduce((sum, soft) => sum + Math.max(0, -soft), 0) / size;
    // A blip of noise in the leader looks like a start bit, with nothing after it.
    if (isSure ? spaces === 0 : !(spaces > 0.55) || (softs[0] ?? 0) > 0.2 * size) return undefined;

    const wasKnown = balance.isKnown;
    const firstOdds = balance.oddsOf(amplitudes);
    const againstIdle = firstOdds.reduce((sum, odds) => sum + Math.max(0, -odds), 0);
    if (this.idle > 2 && balance.isKnown && againstIdle < SURPRISE) return undefined;
    const bits = firstOdds.map((odds, slot) => Number(slot > 0 && odds >= 0));
    const clarity = this.learnFrom(start, amplitudes, bits);
    if (clarity.isClear) {
      if (isJoined) this.lag = clamp(this.lag + (gain ** 2 * late) / 8, -0.4, 0.4);
      if (this.joined < 30 || this.joined % 8 === 0) this.learnStretch(start, bit, size);
    }
    this.joined = isJoined ? this.joined + 1 : 0;
    this.idle = 0;
    // The fit is best in the middle of the frame, so the rest goes at the newest speed.
    this.place = start + (guess.frameBits / 2) * (bit + this.bit) + this.lag * bit;
    const odds = (
      clarity.leastContrast > 0.7 && wasKnown ? firstOdds : balance.oddsOf(amplitudes)
    ).slice(1);
    const hasStop = (odds.pop() ?? 0) >= 0;
    return { start, slots: slotsOf(odds), odds, hasStop, isJoined, clarity };
  }

  private learnStretch(start: number, bit: number, size: number): void {
    if (this.noise > 0.05 && !this.tones.isNarrow) return;
    const half = this.guess.frameBits / 2;
    const fitAt = (by: number) => this.fit(start + half * bit * (1 - by), bit * by);
    const slope = (fitAt(1.02) - fitAt(0.98)) / size;
    this.stretch = clamp(this.stretch * (1 + clamp(slope, -1, 1) * 0.003), 0.93, 1.07);
  }

  private learnFrom(start: number, amplitudes: Amplitudes, bits: readonly number[]): Clarity {
    const { tones, bit, balance } = this;
    const seen = clarityOf(amplitudes, bits, balance, tones.isNarrow);
    if (!seen.isClear) return seen;

    balance.learn(amplitudes, bits);
    this.noise += (seen.noise - this.noise) / 8;
    const { error, weight } = tones.speedError(start, bit, bits, balance.shares);
    if (weight > 0) {
      const noise = (1.5 * this.noise * (1 + 9 * balance.smear)) / weight;
      const gain = this.pace.gainFor(error, noise, 0.08);
      const most = Math.max(MOST_DRIFT * bits.length * bit, 0.06 / ++this.measured);
      this.speed = clamp(this.speed * (1 + clamp(gain * error, -most, most)), ...SPEEDS);
    }
    return seen;
  }
}
