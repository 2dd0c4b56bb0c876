import { entryOf } from '../../../shared/collections.js';
import { highTone, lowTone, SPEEDS, type Mode } from '../../modes.js';
import { isNarrow } from '../discriminator.js';
import type { Lane } from '../sound/front-end.js';
import { Powers, total } from './powers.js';
import type { Spectrum } from './spectrum.js';

/** A mode's tones are worth a trial if they stand this far out of the sound around them. */
const LEAST_HEIGHT = 2.6;
/** What `near` gives for a flat spectrum of 1, for both tones together. */
const FLAT = 4.8;

export interface Scent {
  readonly mode: Mode;
  readonly lane: Lane;
  readonly speed: number;
  /** The share of the sound in the mode's band that lies at its two tones. */
  readonly share: number;
}

const median = (bins: Float64Array) => bins.slice().sort()[bins.length >> 1] ?? 0;

/** The likeliest speed, and the next: the first may be that of a whine. */
function scentsOn(spectrum: Spectrum, lane: Lane, mode: Mode): Scent[] {
  const powers = new Powers(spectrum.of(lane), spectrum.hertzPerBin);
  const range = powers.rangeOf(mode);
  // Narrow tones make one hump that fills their range.
  const around = isNarrow(mode) ? powers.between(0.3 * lowTone(mode), 3 * highTone(mode)) : range;
  const floor = FLAT * median(around);
  const first = powers.bestSpeed(mode, ...SPEEDS);
  if (!(first.power > LEAST_HEIGHT * floor)) return [];
  const apart = 0.03 + (4 * spectrum.hertzPerBin) / lowTone(mode);
  const [slower, faster] = [
    powers.bestSpeed(mode, 0, first.speed - apart),
    powers.bestSpeed(mode, first.speed + apart, Infinity),
  ];
  const second = slower.power > faster.power ? slower : faster;
  const isPeak = ({ speed, power }: typeof first) =>
    power > LEAST_HEIGHT * floor &&
    [-1, 1].every((way) => power > 1.5 * powers.atTones(mode, speed + (way * apart) / 2));
  return (isPeak(second) ? [first, second] : [first]).map(({ speed }) => ({
    mode,
    lane,
    speed,
    share: powers.shareAt(mode, speed),
  }));
}

/** For each mode, where its tones may be at any speed that a tape might run, likeliest first. */
export function scentsOf(spectrum: Spectrum, lanes: readonly Lane[], modes: readonly Mode[]) {
  const byTones = new Map<string, Scent[]>();
  return modes.map((mode) => {
    const scents = entryOf(byTones, `${mode.zero}/${mode.one}`, () =>
      ranked(spectrum, lanes, mode),
    );
    return scents.map((scent) => ({ ...scent, mode }));
  });
}

function ranked(spectrum: Spectrum, lanes: readonly Lane[], mode: Mode): Scent[] {
  const onLanes = lanes.map((lane) => scentsOn(spectrum, lane, mode));
  const all = [0, 1].flatMap((rank) =>
    onLanes.flatMap((scents) => scents[rank] ?? []).sort((a, b) => b.share - a.share),
  );
  const isNew = ({ speed }: Scent, index: number) =>
    all.slice(0, index).every((other) => Math.abs(other.speed - speed) > 0.02);
  return all.filter(isNew);
}

/** The share that a scent's tones have in another stride. */
export function shareIn(spectrum: Spectrum, { mode, lane, speed }: Scent): number {
  return new Powers(spectrum.of(lane), spectrum.hertzPerBin).shareAt(mode, speed);
}

/** The largest share of all the sound above the rumble that lies in some mode's tones. */
export function strengthOf(spectrum: Spectrum, lanes: readonly Lane[], modes: readonly Mode[]) {
  const lowest = Math.min(...modes.map(lowTone)) / 3;
  const shares = lanes.flatMap((lane) => {
    const powers = new Powers(spectrum.of(lane), spectrum.hertzPerBin);
    const shareOf = (mode: Mode) =>
      powers.bestSpeed(mode, ...SPEEDS).power / total(powers.between(lowest, 1.6 * highTone(mode)));
    return modes.map(shareOf);
  });
  return Math.max(...shares);
}
