import { highTone, lowTone, type Mode } from '../../modes.js';
import { BiquadPair } from './biquads.js';
import { readLane, type Band, type Lane } from './front-end.js';
import { RecentSound } from './recent-sound.js';
import { RumbleFilter } from './rumble-filter.js';

const CHUNK = 1024;
/** In bits: what is kept behind the place last read, and what the filters get to settle in. */
const [KEPT, SETTLING] = [360, 24];

export interface Whine {
  readonly hertz: number;
  /** In dB over the signal. */
  readonly level: number;
}

/** Where a signal is in the sound, and what is in its way. */
export interface Tuning {
  readonly mode: Mode;
  readonly lane: Lane;
  readonly speed: number;
  /** The steady tones to take out. */
  readonly whines: readonly Whine[];
  /** What lies far below the tones, in dB over the signal. */
  readonly rumble: number;
}

/** The band that is let through, in Hz. The faster a mode, the further it spreads beyond its tones. */
function passBand(mode: Mode, speed: number): [low: number, high: number] {
  const [low, high] = [lowTone(mode), highTone(mode)];
  return [
    speed * Math.max(low / 10, Math.min(0.7 * low, low - 1.4 * mode.baud)),
    speed * Math.max(1.25 * high, high + 1.5 * mode.baud),
  ];
}

/** Rumble and hum lie under this, in Hz. */
export const rumbleTop = (mode: Mode) => Math.min(260, lowTone(mode) / 2.3);

type Filter = BiquadPair | RumbleFilter;

function filtersFor({ mode, speed, whines, rumble }: Tuning, rate: number): Filter[] {
  const [low, high] = passBand(mode, speed);
  const filters: Filter[] = [BiquadPair.highPass(low / rate)];
  if (high < 0.46 * rate) filters.push(BiquadPair.lowPass(high / rate));
  // Each pass takes 10 dB or more off. A slow mode's own high-pass does more.
  const width = Math.round(rate / Math.max(2 * rumbleTop(mode), lowTone(mode) / 2));
  for (let left = Math.min(rumble, 45); left > -15 && low < 2 * rumbleTop(mode); left -= 10)
    filters.push(new RumbleFilter(width));
  for (const { hertz } of whines.filter((whine) => whine.hertz < 0.49 * rate)) {
    const away = Math.min(Math.abs(hertz - mode.zero * speed), Math.abs(hertz - mode.one * speed));
    filters.push(BiquadPair.notch(hertz / rate, Math.min(hertz, away) / 10 / rate));
  }
  return filters;
}

/** One lane from some time on, with only the signal's band left. It is filtered as it is read. */
export class CleanSound {
  readonly rate: number;
  /** How many samples it has filtered, by each filter. */
  work = 0;
  private readonly filters: Filter[];
  private readonly clean: RecentSound;
  private readonly spare = new Float32Array(CHUNK);
  private readonly kept: number;

  constructor(
    private readonly band: Band,
    private readonly tuning: Tuning,
    since: number,
  ) {
    const rate = (this.rate = band[0].rate);
    const bit = rate / tuning.mode.baud;
    this.filters = filtersFor(tuning, rate);
    this.kept = KEPT * Math.max(bit, rate / 300);
    const settling = SETTLING * Math.max(bit, rate / 300);
    this.clean = new RecentSound(rate, Math.floor(since * rate - settling));
  }

  read(from: number, into: Float32Array): void {
    const { band, clean } = this;
    while (clean.end < Math.min(from + into.length, band[0].end)) {
      const start = clean.end;
      const piece = clean.grow(Math.min(CHUNK, band[0].end - start), from - this.kept);
      readLane(band, this.tuning.lane, start, piece, this.spare.subarray(0, piece.length));
      for (const filter of this.filters) filter.filter(piece);
      this.work += piece.length * this.filters.length;
    }
    clean.read(from, into);
  }
}
