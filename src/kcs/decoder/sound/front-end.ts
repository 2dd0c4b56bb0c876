import { highTone, type Mode } from '../../modes.js';
import { Halver } from './halver.js';
import { RecentSound } from './recent-sound.js';

const SAMPLES_PER_CYCLE = 4.4;

/** How much of each channel to listen to. */
export type Lane = readonly [left: number, right: number];

/** A tape may be on one side, on both, or on both in opposite phase. */
const LANES: readonly Lane[] = [
  [1, 0],
  [1, 1],
  [0, 1],
  [1, -1],
];

/** The channels at one rate. */
export type Band = readonly [left: RecentSound, right?: RecentSound];

/** Takes the sound down to a few samples a cycle for each mode, and keeps the last of it. */
export class FrontEnd {
  readonly lanes: readonly Lane[];
  /** The fastest band, in which all modes are. */
  readonly widest: Band;
  /** How many seconds of sound have come. */
  end = 0;
  /** By how often the rate was halved. */
  private readonly bands = new Map<number, Band>();
  private readonly halvers: Halver[][];

  constructor(
    private readonly rate: number,
    private readonly channels: number,
    modes: readonly Mode[],
  ) {
    const depths = modes.map((mode) => this.depthOf(mode));
    this.widest = this.bandAt(Math.min(...depths));
    for (const depth of depths) this.bandAt(depth);
    this.lanes = channels > 1 ? LANES : LANES.slice(0, 1);
    const chain = () => Array.from({ length: Math.max(...depths) }, () => new Halver());
    this.halvers = this.widest.map(chain);
  }

  bandOf(mode: Mode): Band {
    return this.bandAt(this.depthOf(mode));
  }

  /** What lies before the time `needed` may be dropped. */
  push(channels: readonly Float32Array[], needed: number): void {
    this.halvers.forEach((halvers, channel) => {
      let piece = channels[channel] ?? new Float32Array();
      for (let depth = 0; depth <= halvers.length; depth++) {
        const recent = this.bands.get(depth)?.[channel];
        recent?.grow(piece.length, needed * recent.rate).set(piece);
        if (recent) this.end = recent.end / recent.rate;
        piece = halvers[depth]?.push(piece) ?? piece;
      }
    });
  }

  private depthOf(mode: Mode): number {
    const highest = Math.max(highTone(mode), 2 * mode.baud);
    return Math.max(0, Math.floor(Math.log2(this.rate / (SAMPLES_PER_CYCLE * highest))));
  }

  private bandAt(depth: number): Band {
    const channel = () => new RecentSound(this.rate / 2 ** depth);
    const band: Band =
      this.bands.get(depth) ?? (this.channels > 1 ? [channel(), channel()] : [channel()]);
    this.bands.set(depth, band);
    return band;
  }
}

/** Mixes a lane of a band into `into`, with the help of a `spare` that is as long. */
export function readLane(
  [left, right = left]: Band,
  lane: Lane,
  from: number,
  into: Float32Array,
  spare: Float32Array,
): void {
  (lane[0] === 0 ? right : left).read(from, into);
  const share = lane[0] * lane[1];
  if (share === 0) return;
  right.read(from, spare);
  for (let index = 0; index < into.length; index++)
    into[index] = (into[index] ?? 0) + share * (spare[index] ?? 0);
}
