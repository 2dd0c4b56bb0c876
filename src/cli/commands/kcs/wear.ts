import type { Wear } from '../../../kcs/decoder/wear.js';
import { count } from '../../output.js';

/** Below these, nothing is worth a word. */
const LEAST = { tilt: 9, faded: 0.03, intruder: 6, wow: 0.015, speed: 0.06 };
const [GOOD, FAIR] = [18, 13];

const decibels = (level: number) => `${Math.abs(level).toFixed(0)} dB`;
const percent = (share: number) => `${(100 * share).toFixed(0)}%`;

export function summaryOf({ speed, quality }: Wear): string {
  const off = Math.abs(100 * speed - 100).toFixed(1);
  const pace = off === '0.0' ? 'right' : `${off}% ${speed < 1 ? 'slow' : 'fast'}`;
  const word = quality >= GOOD ? 'good' : quality >= FAIR ? 'fair' : 'poor';
  return `speed ${pace}, quality ${word} (${decibels(quality)})`;
}

function toneFault(wear: Wear, tone: 'high' | 'low'): string | false {
  const [down, faded] = tone === 'high' ? [wear.tilt, wear.highFaded] : [-wear.tilt, wear.lowFaded];
  const cure =
    tone === 'high'
      ? "adjust the head's azimuth, clean the head, and turn off Dolby"
      : 'turn off any bass cut, and check the cable';
  if (down < LEAST.tilt)
    return (
      faded > LEAST.faded && `the ${tone} tone fades in ${percent(faded)} of the bytes: ${cure}`
    );
  const state = wear.isBuried
    ? `at least ${decibels(down)} down, and lost in the noise`
    : `${decibels(down)} down`;
  return `the ${tone} tone is ${state}: ${cure}`;
}

/** What is wrong with a tape, and what may help. */
export function faultsOf(wear: Wear): string[] {
  const { rumble, whines, wow, speed, dropouts, quality } = wear;
  const over = (level: number) => `${decibels(level)} over the signal, and was filtered out`;
  return [
    toneFault(wear, 'high'),
    toneFault(wear, 'low'),
    rumble > LEAST.intruder &&
      `rumble or hum is ${over(rumble)}: check the cable's ground, and keep it away from power supplies`,
    ...whines.map(
      ({ hertz, level }) =>
        level > LEAST.intruder &&
        `a whine at ${Math.round(hertz / 10) * 10} Hz is ${over(level)}: turn off chargers and screens nearby`,
    ),
    Math.abs(speed - 1) > LEAST.speed &&
      `the tape runs ${speed < 1 ? 'slow' : 'fast'}: check the player's batteries, belt and pitch control`,
    wow > LEAST.wow &&
      `the speed wavers by ${percent(wow)}: clean the capstan and its roller, or change the belt`,
    dropouts > 0 &&
      `${count(dropouts, 'dropout')}: wind the tape through once, record it again, and give both files`,
    quality < FAIR && 'there is much noise: record it two or three times, and give all the files',
  ].filter((fault) => fault !== false);
}
