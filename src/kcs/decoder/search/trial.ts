import type { Balance } from '../balance.js';
import { FIRM } from '../clarity.js';
import type { Guess, Reader, Stretch } from '../reader.js';

const MOST_FRAMES = 40;

/** What came of reading a stretch of sound by one guess. */
export interface Trial {
  readonly guess: Guess;
  /** Where its reader should begin. */
  readonly place: number;
  /** When its first and last frames began. */
  readonly first: number;
  readonly last: number;
  /** As it was after the first few frames. */
  readonly speed: number;
  /** From one start bit to the next, if that was nearly always the same. */
  readonly period: number | undefined;
  readonly frames: number;
  /** Those with a stop bit, and those with every bit beyond doubt. */
  readonly good: number;
  readonly firm: number;
  /** How many different frames there were, and how many were firm and more than one pulse. */
  readonly kinds: number;
  readonly firmKinds: number;
  /** Some machines lead in with these in place of a tone. */
  readonly nuls: number;
  /** Frames with one run of zeros, which any click or gap makes. */
  readonly pulses: number;
  readonly joined: number;
  readonly contrast: number;
  /** The mean over the frames of that of their worst bit. */
  readonly leastContrast: number;
  readonly purity: number;
  readonly steadiness: number;
  /** Before the first frame, in bits of the slowest mode. */
  readonly leader: number;
  /** How much of all that was tried was clear, with frames or without. */
  readonly clearShare: number;
  /** In the end, one tone did little to confirm the other. */
  readonly isLopsided: boolean;
  /** How many dB the high tone was then under the low one. */
  readonly tilt: number;
  /** The share of the time that was in good frames. */
  readonly goodShare: number;
}

/** Whether all the zeros follow the start bit directly. */
function isOnePulse(slots: number, count: number): boolean {
  const zeros = 2 ** count - 1 - slots;
  return (zeros & (zeros + 1)) === 0;
}

/** Counts what a reader finds, for its trial. */
export class Tally {
  frames = 0;
  private isBelieved = false;
  private readonly counts = {
    good: 0,
    firm: 0,
    nuls: 0,
    pulses: 0,
    joined: 0,
    first: 0,
    last: 0,
    speed: 1,
  };
  private readonly sums = { contrast: 0, leastContrast: 0, purity: 0, steadiness: 0, clear: 0 };
  private readonly periods: number[] = [];
  private readonly kinds = new Set<number>();
  private readonly firmKinds = new Set<number>();
  /** Stretches that count only if a clear frame follows. */
  private doubted = { count: 0, contrast: 0 };

  constructor(
    private readonly guess: Guess,
    public place: number,
    public leader = 0,
  ) {}

  get first(): number {
    return this.counts.first;
  }

  get isStray(): boolean {
    return this.frames > 0 && this.frames <= 3 && !this.isBelieved;
  }

  /** More frames would tell nothing new. */
  get isSettled(): boolean {
    const { frames, counts } = this;
    return frames >= MOST_FRAMES || (frames >= 12 && counts.good < 0.7 * frames - 1);
  }

  doubt({ clarity }: Stretch): number {
    this.doubted.contrast += clarity.contrast;
    return ++this.doubted.count;
  }

  add(stretch: Stretch, reader: Reader, slowestBit: number): void {
    const { counts, sums, doubted } = this;
    const { slots, hasStop, isJoined } = stretch;
    sums.clear += reader.place - stretch.start;
    if (slots === undefined) {
      if (this.frames === 0) this.leader += (reader.place - stretch.start) / slowestBit;
      return;
    }
    if (this.frames === 0) counts.first = stretch.start;
    else this.periods.push(Math.round((stretch.start - counts.last) / reader.bit));
    if (this.frames < 6) counts.speed = reader.speed;
    counts.last = stretch.start;
    const isPulse = isOnePulse(slots, this.guess.frameBits - 2);
    counts.pulses += Number(isPulse);
    this.frames += 1 + doubted.count;
    this.isBelieved ||=
      hasStop && stretch.clarity.leastContrast > (reader.balance.isLopsided ? FIRM : 0.15);
    this.kinds.add(slots);
    const isFirm = hasStop && stretch.clarity.leastContrast > FIRM;
    if (isFirm && !isPulse) this.firmKinds.add(slots);
    counts.firm += Number(isFirm);
    counts.nuls += Number((slots & 0x7f) === 0 && hasStop);
    counts.good += Number(hasStop);
    counts.joined += Number(isJoined);
    sums.steadiness += reader.steadinessOf(stretch) * (1 + doubted.count);
    sums.leastContrast += stretch.clarity.leastContrast;
    sums.purity += reader.purityOf(stretch);
    sums.contrast += stretch.clarity.contrast + doubted.contrast;
    this.doubted = { count: 0, contrast: 0 };
  }

  trial(seconds: number, { isLopsided, tilt }: Balance): Trial {
    const { guess, place, frames, leader, sums, periods } = this;
    const mean = (sum: number) => sum / frames || 0;
    const usual = periods.toSorted((a, b) => a - b)[periods.length >> 1];
    const isUsual =
      periods.filter((one) => one === usual).length > Math.max(6, 0.6 * periods.length);
    return {
      period: isUsual ? usual : undefined,
      guess,
      place,
      frames,
      leader,
      isLopsided,
      tilt,
      ...this.counts,
      kinds: this.kinds.size,
      firmKinds: this.firmKinds.size,
      goodShare: (this.counts.good * guess.frameBits) / guess.mode.baud / seconds,
      clearShare: sums.clear / seconds,
      steadiness: mean(sums.steadiness),
      contrast: mean(sums.contrast),
      leastContrast: mean(sums.leastContrast),
      purity: mean(sums.purity),
    };
  }
}
