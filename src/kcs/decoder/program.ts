import { powerDecibels } from '../../shared/numbers.js';
import type { Framing } from '../framing.js';
import { FIRM } from './clarity.js';
import type { Evidence, Hearer } from './events.js';
import { inferFraming, isEnough, unframe } from './framer.js';
import type { Reader, Stretch } from './reader.js';
import { WearGauge } from './wear.js';

/** How far doubt may run ahead of trust before the signal counts as lost. */
const MOST_DOUBT = 6;
const MOST_DOUBTED = 40;
const LEADER_STRETCHES = 4;
/** After so many frames it is known whether the tape has the one's tone. */
const SETTLED = 12;
const PAUSE = { bits: 24, seconds: 0.2 };
/** With the one's tone gone, a leader is the same as silence. This much of it is the end. */
const SILENCE = { bits: 300, seconds: 1 };
/** In seconds. */
const LONGEST_DROPOUT = 5;

export interface ProgramOptions {
  /** Without it, the framing is worked out. */
  readonly framing?: Framing;
  /** Gives bytes as soon as it can, and not only once it is sure of their framing. */
  readonly isLive?: boolean;
}

interface Held {
  readonly stretch: Stretch;
  readonly evidence: Evidence;
}

const slotsIn = (held: readonly Held[]) => held.map(({ stretch }) => stretch.slots ?? 0);
const isSound = ({ clarity, hasStop }: Stretch) => clarity.isClear && hasStop;

/** What lies between two frames, of one program or of two. */
export interface Gap {
  /** When the first ended. */
  readonly since: number;
  /** The clear stretches since then: of a leader, and of silence that may be one with no tone. */
  leader: number;
  silent: number;
  /** The signal failed in it. */
  isCut: boolean;
}

export const gapSince = (since: number): Gap => ({ since, leader: 0, silent: 0, isCut: false });

/** A signal being read, from where it was found to where it is lost. Times are in seconds. */
export class Program {
  isLost = false;
  /** Up to here the sound has been accounted for. */
  done = -Infinity;
  private framing: Framing | undefined;
  /** Frames that wait for the framing to be known. */
  private readonly held: Held[] = [];
  /** Frames since something went wrong. They count if the signal carries on. */
  private readonly doubted: Stretch[] = [];
  private doubt = 0;
  private isPaused = true;
  /** Since when nothing has been heard that could not be silence. */
  private silentSince: number;
  /** That of the one's tone in the last frame, if it was of use. */
  private leaderPower = 0;
  private readonly gauge: WearGauge;

  constructor(
    readonly reader: Reader,
    public gap: Gap,
    private readonly emit: Hearer,
    private readonly options: ProgramOptions,
  ) {
    this.silentSince = reader.place;
    this.gauge = new WearGauge(reader);
  }

  get isClear(): boolean {
    return this.doubt === 0;
  }

  /** The search would have to go on from here, if the signal were lost. */
  get undecided(): number {
    return this.doubted[0]?.start ?? this.reader.place;
  }

  /** Reads one more stretch, of a sound that goes up to `end`. */
  step(end: number): void {
    const { reader, doubted } = this;
    const stretch = reader.next();
    const isFrame = stretch.slots !== undefined;
    const isCutOff = isFrame && stretch.start + 9.5 * reader.bit > end;
    const isGood = isSound(stretch) && !isCutOff && this.fits(stretch);
    this.doubt = isGood ? Math.max(0, this.doubt - 0.5) : this.doubt + (isFrame ? 1 : 0.5);
    doubted.push(stretch);
    if (isFrame || this.hasOnes) this.silentSince = reader.place;
    const isSilent = reader.place - this.silentSince > this.lengthOf(SILENCE);
    const { on } = reader.balance.tones[1];
    if (isFrame) this.leaderPower = reader.balance.worths[1] === 1 ? on : 0;
    // A leader that fades may be the next program's, at a speed too far off to follow.
    const hasFaded = this.gap.leader > 12 && on < 0.6 * this.leaderPower;
    if (isSilent || hasFaded || this.doubt >= MOST_DOUBT || doubted.length > MOST_DOUBTED)
      this.lose();
    else if (this.doubt === 0) {
      if (doubted.some((one) => this.isFaint(one))) this.gauge.dropouts++;
      for (const one of doubted.splice(0)) this.accept(one);
    }
  }

  lose(): void {
    const { gauge, doubted } = this;
    // One slip just before the end is still part of the program.
    const kept = doubted.slice(0, doubted.findLastIndex(isSound) + 1);
    if (kept.filter((one) => !isSound(one)).length === 1) for (const one of kept) this.accept(one);
    this.release();
    this.pause(this.done);
    if (gauge.frames > 0) this.emit({ type: 'lost', time: this.done, ...gauge.wear });
    else this.done = Math.max(this.done, this.reader.place);
    this.isLost = true;
  }

  private get hasOnes(): boolean {
    return this.reader.balance.worths[1] > 0.2;
  }

  private lengthOf({ bits, seconds }: typeof PAUSE): number {
    return Math.max(bits * this.reader.bit, seconds);
  }

  private isFaint({ clarity }: Stretch): boolean {
    const { low, high } = this.reader.balance;
    return !clarity.isClear && 8 * clarity.tonePower < Math.min(low.on, high.on);
  }

  /** Capital letters also make frames from their top bit on, and only the other stop bit tells. */
  private fits({ slots }: Stretch): boolean {
    if (!this.framing || this.options.framing || slots === undefined) return true;
    return unframe(slots, this.framing, this.reader.guess.frameBits - 2).error !== 'framing';
  }

  private accept(stretch: Stretch): void {
    const { reader, options, held } = this;
    const isFrame = stretch.slots !== undefined;
    this.done = Math.max(this.done, stretch.start + (isFrame ? 9.5 * reader.bit : 0));
    this.gap.isCut ||= this.isFaint(stretch) || (!isFrame && !stretch.clarity.isClear);
    if (!isFrame) {
      const isLeader = this.hasOnes || this.gauge.frames >= SETTLED;
      this.gap[isLeader ? 'leader' : 'silent'] += Number(stretch.clarity.isClear);
      if (stretch.start - this.gap.since > this.lengthOf(PAUSE)) this.pause(stretch.start);
      return;
    }
    const evidence = this.evidenceOf(stretch);
    if (this.gauge.frames === 0 && evidence.isCut) this.gauge.dropouts++;
    this.gauge.take();
    held.push({ stretch, evidence });
    this.gap = gapSince(stretch.start + reader.guess.frameBits * reader.bit);
    this.isPaused = false;
    if (this.framing ?? options.framing ?? (options.isLive || isEnough(slotsIn(held))))
      this.release();
  }

  private evidenceOf(stretch: Stretch): Evidence {
    const { guess, bit, balance } = this.reader;
    const { leader, silent } = this.gap;
    // A signal that was found by one tone may turn out to have both.
    const isSilenceLeader = balance.isLopsided;
    const frames = (stretch.start - this.gap.since) / (guess.frameBits * bit);
    const isLed = leader + (isSilenceLeader ? silent : 0) >= LEADER_STRETCHES;
    const missed = Math.max(0, Math.floor(frames + 0.4));
    // A long dropout loses the signal, which is then found again with no leader.
    const isResumed = this.gauge.frames === 0 && stretch.start - this.gap.since < LONGEST_DROPOUT;
    return {
      odds: stretch.odds,
      isSound: isSound(stretch),
      isFirm: isSound(stretch) && stretch.clarity.leastContrast > FIRM,
      isLed,
      missed,
      isCut:
        missed > 0 && !isLed && (this.gap.isCut || isResumed || (silent > 0 && !isSilenceLeader)),
      level: powerDecibels(stretch.clarity.tonePower),
    };
  }

  private release(): void {
    const frames = this.held.splice(0);
    const { mode, frameBits } = this.reader.guess;
    for (const { stretch, evidence } of frames) {
      const time = Math.max(0, stretch.start);
      if (!this.framing) {
        this.framing = this.options.framing ?? inferFraming(slotsIn(frames), frameBits);
        this.emit({ type: 'found', time, mode, framing: this.framing });
      }
      const { value, error } = unframe(stretch.slots ?? 0, this.framing, frameBits - 2);
      const fault = error ?? (evidence.isSound ? undefined : 'signal');
      this.emit(
        { type: 'byte', time, value, error: stretch.hasStop ? fault : 'framing' },
        evidence,
      );
    }
  }

  private pause(time: number): void {
    if (!this.isPaused && this.held.length === 0) this.emit({ type: 'pause', time });
    this.isPaused = true;
  }
}
