import { setTimeout as sleep } from 'node:timers/promises';
import type { Dropouts } from './dropouts.js';
import type { Connection } from './server/connection.js';
import type { Parting, Servers } from './server/servers.js';

export const BEAT_MS = 500;
/** Unanswered beats in a row. They are counted, not timed, so that a stall of our own is not blamed. */
const MOST_MISSES = 5;
/** Past this a longer period does not help: the rig is too heavy. */
const LONGEST_FALLBACK = 1024;

/** Why a server has to go. */
export interface Ending {
  readonly why: Parting;
  /** For the log. Absent when the box was asked for it. */
  readonly news?: string;
}

export interface Pulse {
  readonly connection: Connection;
  /** A synth that is there for as long as the server is the same one. */
  readonly sentinel: number;
  /** Aborted when the server is known to have gone, or the box stops. */
  readonly signal: AbortSignal;
  readonly changeWanted: () => Ending | undefined;
  readonly answered: () => void;
}

/** Resolves when the server has to go. */
export async function watchServer(pulse: Pulse): Promise<Ending> {
  const { connection, sentinel, signal } = pulse;
  const stopped = { why: 'ended', news: 'scsynth or JACK stopped' } as const;
  for (let misses = 0; misses < MOST_MISSES;) {
    if (misses === 0) await sleep(BEAT_MS, undefined, { signal }).catch(() => undefined);
    if (signal.aborted) return stopped;
    const change = pulse.changeWanted();
    if (change) return change;
    const isThere = await connection.hasSynth(sentinel, BEAT_MS).catch(() => undefined);
    if (isThere === false) return stopped;
    misses = isThere ? 0 : misses + 1;
    if (isThere) pulse.answered();
  }
  return { why: 'frozen', news: 'scsynth or JACK hangs' };
}

/** A better card, or a longer period for one that keeps dropping out. It sets that period. */
export function improvement(servers: Servers, dropouts: Dropouts): Ending | undefined {
  const why = 'change';
  if (servers.hasBetter?.()) return { why, news: 'a better way out for the sound has come' };
  const { cards } = servers;
  const { driver, xruns = 0, period = Infinity } = servers.facts();
  const mayGrow = cards?.isPeriodFree && driver === 'alsa' && period < LONGEST_FALLBACK;
  if (!mayGrow || !dropouts.areTooMany(xruns, performance.now())) return undefined;
  cards.period = 2 * period;
  return {
    why,
    news: `the sound keeps dropping out, so the period goes from ${period} to ${2 * period}`,
  };
}
