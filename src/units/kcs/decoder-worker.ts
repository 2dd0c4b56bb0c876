// A worker thread that decodes a tap, so that no search for a signal ever delays a knob.
import { parentPort, workerData } from 'node:worker_threads';
import { Decoder } from '../../kcs/decoder/decoder.js';
import type { Evidence, TapeEvent } from '../../kcs/decoder/events.js';
import type { Mode } from '../../kcs/modes.js';
import { lowerThread } from '../../shared/threads.js';
import { readTap } from '../../audio/taps/tap-reader.js';
import type { TapPlace } from '../../audio/taps/taps.js';

export type Heard = TapeEvent | { readonly type: 'carrier'; readonly isOn: boolean };

export interface ModemJob {
  readonly place: TapPlace;
  /** Absent for the standard ones. */
  readonly mode?: Mode;
}

/** Looks in a row that must agree before the carrier counts as changed. */
const STEADY_LOOKS = 4;

const { place, mode } = workerData as ModemJob;
const tell = (heard: Heard, evidence?: Evidence) => parentPort?.postMessage([heard, evidence]);
let decoder: Decoder | undefined;
let [isOn, looks] = [false, 0];

function take(samples: Float32Array): void {
  const side = (first: number) =>
    new Float32Array(samples.length / 2).map((_, frame) => samples[2 * frame + first] ?? 0);
  decoder?.push([side(0), side(1)]);
  looks = decoder?.hasCarrier === isOn ? 0 : looks + 1;
  if (looks < STEADY_LOOKS) return;
  [isOn, looks] = [!isOn, 0];
  tell({ type: 'carrier', isOn });
}

lowerThread();
const started = (rate: number) => (decoder = new Decoder(rate, 2, tell, { mode, isLive: true }));
await readTap(place, { started, take }, new AbortController().signal);
