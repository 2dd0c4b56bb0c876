import { powerDecibels } from '../../../shared/numbers.js';
import type { Mode } from '../../modes.js';
import { rumbleTop, type Tuning, type Whine } from '../sound/clean-sound.js';
import { Powers, total } from './powers.js';
import type { Scent } from './sniffer.js';
import type { Spectrum } from './spectrum.js';

const MOST_WHINES = 4;

/** The speed at the very start of the stride, and what must be filtered out. */
export function tuningFor(spectrum: Spectrum, { mode, lane, speed }: Omit<Scent, 'share'>): Tuning {
  const powers = new Powers(spectrum.of(lane), spectrum.hertzPerBin);
  const start = new Powers(spectrum.atStartOf(lane), spectrum.hertzPerBin);
  const signal = powers.atTones(mode, speed) + 1e-30;
  const first = start.bestSpeed(mode, speed * 0.93, speed * 1.07);
  const isPresent = first.power > signal / 8 && first.power > 1.3 * start.atTones(mode, speed);
  return {
    mode,
    lane,
    speed: isPresent ? first.speed : speed,
    whines: whinesIn(powers, mode, speed, signal),
    rumble: powerDecibels(total(powers.between(0, rumbleTop(mode))) / signal),
  };
}

function whinesIn(powers: Powers, mode: Mode, speed: number, signal: number) {
  const { bins, hertzPerBin } = powers;
  const whines: Whine[] = [];
  for (
    let bin = Math.max(1, Math.ceil(rumbleTop(mode) / hertzPerBin));
    bin < bins.length - 1;
    bin++
  ) {
    const [before, top, after] = [bins[bin - 1] ?? 0, bins[bin] ?? 0, bins[bin + 1] ?? 0];
    if (top < signal / 4 || top <= before || top < after) continue;
    const hertz = (bin + (after - before) / (before + top + after)) * hertzPerBin;
    const away = Math.min(Math.abs(hertz - mode.zero * speed), Math.abs(hertz - mode.one * speed));
    const level = powerDecibels(powers.near(hertz) / signal);
    // A byte that repeats makes lines of its own beside the tones.
    if (away > 0.05 * hertz && level > (away > 0.75 * mode.baud ? -1 : 9))
      whines.push({ hertz, level });
  }
  return whines.sort((a, b) => b.level - a.level).slice(0, MOST_WHINES);
}
