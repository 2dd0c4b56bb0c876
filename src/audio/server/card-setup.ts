import { tidy } from '../../shared/numbers.js';
import type { AudioSettings } from '../settings.js';
import type { SoundCard } from './sound-cards.js';

/** How jackd is to run a card. */
export interface CardSetup {
  readonly card: string;
  readonly device: string;
  readonly hasInput: boolean;
  /** Only where the card's own largest count will not do. */
  readonly outputs?: number;
  readonly rate: number;
  readonly period: number;
}

/** scsynth works in blocks of this size. */
export const SHORTEST_PERIOD = 64;
export const LONGEST_PERIOD = 4096;
/** Three short periods leave more room for a late wake-up than two longer ones, and USB needs it. */
const PERIODS = 3;
const USUAL_LATENCY_MS = 8;
/** The firmware takes no period under 10 ms, and no rate over this. */
const [PI_PERIOD_MS, PI_RATE] = [10, 48_000];
/** JACK waits ten times this for a late client, and twenty times for one that was killed. */
const TIMEOUT_MS = 50;

/** JACK plays each period as soon as it is made, not one period later. */
export const SYNCHRONOUS = ['--sync', '-t', String(TIMEOUT_MS)];

/** From in to out, as JACK counts it; with no input, the way out alone. */
export function latencyMsOf({ hasInput, period, rate }: CardSetup): number {
  return tidy((1000 * period * (hasInput ? PERIODS : PERIODS - 1)) / rate, 3);
}

function usualPeriod(rate: number): number {
  const frames = (rate * USUAL_LATENCY_MS) / 1000 / PERIODS;
  return Math.max(SHORTEST_PERIOD, 2 ** Math.floor(Math.log2(frames)));
}

const nearest = (wanted: number, rates: readonly number[]) =>
  rates.toSorted((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted))[0] ?? wanted;

export function setupFor(
  { id, kind, canRecord, rates: { playback, capture } }: SoundCard,
  settings: Pick<AudioSettings, 'rate' | 'period'>,
): CardSetup {
  const isListed = playback.length > 0 && capture.length > 0;
  const shared = isListed
    ? playback.filter((one) => capture.includes(one))
    : [...playback, ...capture];
  // jackd would run the two sides at different rates, and drop out without end.
  const hasInput = canRecord && (shared.length > 0 || !isListed);
  const offered = nearest(settings.rate, hasInput ? shared : playback);
  const rate = kind === 'pi' ? Math.min(offered, PI_RATE) : offered;
  const shortest = kind === 'card' ? 0 : 2 ** Math.ceil(Math.log2((rate * PI_PERIOD_MS) / 1000));
  return {
    card: id,
    device: kind === 'hdmi' ? `hdmi:CARD=${id}` : `hw:${id}`,
    hasInput,
    outputs: kind === 'card' ? undefined : 2,
    rate,
    period: Math.max(shortest, settings.period ?? usualPeriod(rate)),
  };
}

/** What to try next on the same card, given jackd's reason for refusing. */
export function easierSetup(setup: CardSetup, reason: string): CardSetup | undefined {
  if (/period|buffer length/.test(reason) && setup.period < LONGEST_PERIOD)
    return { ...setup, period: 2 * setup.period };
  return setup.hasInput && /for capture|capture (device|stream|channel)|\(recording\)/.test(reason)
    ? { ...setup, hasInput: false }
    : undefined;
}

export function jackdArguments({ device, hasInput, outputs, rate, period }: CardSetup): string[] {
  // Only when verbose does jackd tell of the card's own xruns.
  const server = ['--verbose', '-R', '-P', '75', ...SYNCHRONOUS];
  const sides = [hasInput ? '-d' : '-P', device, ...(outputs ? ['-i', 0, '-o', outputs] : [])];
  return [...server, '-d', 'alsa', ...sides, '-r', rate, '-p', period, '-n', PERIODS].map(String);
}

/** The setup that a running jackd was given. */
export function setupIn(args: readonly string[]): CardSetup | undefined {
  const [side, device = '', ...rest] = args.slice(args.indexOf('alsa') + 1);
  const card = /^(?:hw:|hdmi:CARD=)(.+)/.exec(device)?.[1];
  const numberAfter = (flag: string) =>
    rest.includes(flag) ? Number(rest[rest.indexOf(flag) + 1]) : undefined;
  const [outputs, rate, period] = ['-o', '-r', '-p'].map(numberAfter);
  return card && rate && period
    ? { card, device, hasInput: side === '-d', outputs, rate, period }
    : undefined;
}
