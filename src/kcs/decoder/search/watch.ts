import { highTone, lowTone, type Mode } from '../../modes.js';
import type { Lane } from '../sound/front-end.js';
import { shareIn, type Scent } from './sniffer.js';
import type { Spectrum } from './spectrum.js';

/** A band that grows this many times louder is news. The memory of it fades by each stride. */
const [NEWS, FADING] = [3, 0.8];
/** The shares of their band that a leader's tone has, clean and in noise, and that data keeps. */
const SHARE = { pure: 0.92, leader: 0.6, data: 0.18 };
/** Tones that have lasted so many strides are tried, and again whenever they are half as old again. */
const FIRST_TRY = 5;

/** Why a stride is worth a trial: as any other, as a leader's end, or for tones that last. */
export type Occasion = 'routine' | 'leader' | 'lasting';

/** Nothing like a tape, or one tone and nothing else. */
export const isCalm = (scents: readonly (Scent | undefined)[]) =>
  scents.every((one) => !one) || scents.some((one) => one && one.share > SHARE.pure);

/** Looks over the spectra for signs of a tape, which cost far less than a trial. */
export class Watch {
  private readonly loudest: number[] = [];
  private whole = 0;
  /** For how many more strides the last change is news. */
  private fresh = 0;
  /** For each mode, how many strides its tones have stayed at one speed. */
  private readonly tracks: { speed: number; age: number; nextTry: number }[];
  private readonly range: readonly [low: number, high: number];

  constructor(
    modes: readonly Mode[],
    private readonly lanes: readonly Lane[],
  ) {
    this.range = [0.5 * Math.min(...modes.map(lowTone)), 1.4 * Math.max(...modes.map(highTone))];
    this.tracks = modes.map(() => ({ speed: 0, age: 0, nextTry: FIRST_TRY }));
  }

  /** From each mode's likeliest scent in a stride, and the spectrum of the one after. */
  occasionsFor(scents: readonly (Scent | undefined)[], next: Spectrum): Occasion[] {
    const strongest = scents.reduce((a, b) => ((b?.share ?? 0) > (a?.share ?? 0) ? b : a));
    const tone = strongest && strongest.mode.one * strongest.speed;
    this.fresh = this.isNews(next, tone) ? 3 : this.fresh - 1;
    const endsLeader = (scent: Scent | undefined) =>
      scent && scent.share > SHARE.leader && shareIn(next, scent) > SHARE.data / 2;
    const occasions: Occasion[] = ['routine'];
    if (this.fresh > 0 && scents.some(endsLeader)) occasions.push('leader');
    if (scents.filter((scent, mode) => this.hasLasted(scent, mode)).length > 0)
      occasions.push('lasting');
    return occasions;
  }

  private hasLasted(scent: Scent | undefined, mode: number): boolean {
    const { speed = 0, share = 0 } = scent ?? {};
    const track = this.tracks[mode];
    if (!track) return false;
    // A leader does not count, so that the data after it is tried soon.
    const isData = share > SHARE.data && share < SHARE.pure;
    if (isData && Math.abs(speed - track.speed) < 0.025) track.age++;
    else Object.assign(track, { age: 0, nextTry: FIRST_TRY });
    track.speed = speed;
    if (track.age < track.nextTry) return false;
    track.nextTry = Math.min(track.age + 20, 1.5 * track.age);
    return true;
  }

  /** Wow moves a leader's tone from band to band, which is no news. */
  private isNews(spectrum: Spectrum, tone = 0): boolean {
    const [low = 0, high = 0] = this.range.map((hertz) => Math.round(hertz / spectrum.hertzPerBin));
    let [band, whole, isNews] = [0, 0, false];
    for (const lane of this.lanes.filter(([left, right]) => left * right === 0)) {
      const bins = spectrum.of(lane);
      for (let bin = low; bin < high; band++) {
        const isAtTone = Math.abs((bin + 4) * spectrum.hertzPerBin - tone) < 0.2 * tone;
        let power = 0;
        for (const end = Math.max(bin + 8, 1.15 * bin); bin < end; bin++) power += bins[bin] ?? 0;
        const before = this.loudest[band] ?? 0;
        isNews ||= !isAtTone && power > NEWS * before;
        whole += power;
        this.loudest[band] = Math.max(power, FADING * before);
      }
    }
    // With the zero's tone gone, a leader's end only makes it quieter.
    isNews ||= whole < 0.85 * this.whole;
    this.whole = whole;
    return isNews;
  }
}
