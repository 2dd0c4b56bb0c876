import { powerDecibels } from '../../shared/numbers.js';
import type { Reader } from './reader.js';
import type { Whine } from './sound/clean-sound.js';

/** A tone this many dB under the other counts as faded. */
const FADED = 12;

/** How a signal was. Levels are in dB. */
export interface Wear {
  /** The mean speed against the standard. */
  readonly speed: number;
  /** Eb/N0. If one tone is of little use, that of the other. */
  readonly quality: number;
  /** How far the high tone is under the low one, or above it if negative. */
  readonly tilt: number;
  /** The weaker tone is lost in the noise, so the tilt may be more. */
  readonly isBuried: boolean;
  /** The shares of the bytes in which the high tone had faded, and the low one. */
  readonly highFaded: number;
  readonly lowFaded: number;
  /** How far the speed swings each way, as a share of it. */
  readonly wow: number;
  readonly dropouts: number;
  /** What lay far below the tones at the start, over the signal. */
  readonly rumble: number;
  readonly whines: readonly Whine[];
}

/** Adds up what a reader has learned, frame by frame. */
export class WearGauge {
  frames = 0;
  dropouts = 0;
  private readonly sums = { speed: 0, square: 0, quality: 0, highFaded: 0, lowFaded: 0 };
  private readonly low = { power: 0, noise: 0 };
  private readonly high = { power: 0, noise: 0 };

  constructor(private readonly reader: Reader) {}

  take(): void {
    const { sums, reader } = this;
    const { balance, speed } = reader;
    const { low, high, tilt } = balance;
    this.frames++;
    sums.speed += speed;
    sums.square += speed ** 2;
    sums.quality += balance.quality;
    sums.highFaded += Number(tilt > FADED);
    sums.lowFaded += Number(tilt < -FADED);
    this.low.power += low.on - low.off;
    this.low.noise += low.off;
    this.high.power += high.on - high.off;
    this.high.noise += high.off;
  }

  get wear(): Wear {
    const { frames, sums, low, high, dropouts } = this;
    const { rumble, whines } = this.reader.guess;
    const speed = sums.speed / frames;
    // The least power that can be told from the noise, in so many frames.
    const faintest = ({ noise }: typeof low) => noise * Math.max(0.15, 2 / Math.sqrt(frames));
    const level = (tone: typeof low) => Math.max(tone.power, faintest(tone), 1e-30);
    return {
      speed,
      quality: sums.quality / frames,
      tilt: powerDecibels(level(low) / level(high)),
      isBuried: [low, high].some((tone) => tone.power < faintest(tone)),
      highFaded: sums.highFaded / frames,
      lowFaded: sums.lowFaded / frames,
      wow: Math.sqrt(2 * Math.max(0, sums.square / frames - speed ** 2)) / speed,
      dropouts,
      rumble,
      whines,
    };
  }
}
