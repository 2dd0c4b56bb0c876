import type { Framing } from '../framing.js';
import type { Mode } from '../modes.js';
import type { Ballot } from '../vote.js';
import type { Wear } from './wear.js';

export type Fault = 'framing' | 'parity' | 'signal';

/** Times are in seconds. */
export type TapeEvent = { readonly time: number } & (
  | { readonly type: 'found'; readonly mode: Mode; readonly framing: Framing }
  | { readonly type: 'byte'; readonly value: number; readonly error?: Fault }
  /** The bytes have stopped for a while. */
  | { readonly type: 'pause' }
  /** The signal has gone. */
  | ({ readonly type: 'lost' } & Wear)
);

/** What a byte was read from, for whoever has other copies of it. */
export interface Evidence extends Ballot {
  /** Every bit was beyond doubt. */
  readonly isFirm: boolean;
  /** A leader came before it. */
  readonly isLed: boolean;
  /** How many frames would fit in the gap before it. */
  readonly missed: number;
  /** The signal failed in that gap. */
  readonly isCut: boolean;
  /** In dB, at the scale of the sound. */
  readonly level: number;
}

export type Hearer = (event: TapeEvent, evidence?: Evidence) => void;
