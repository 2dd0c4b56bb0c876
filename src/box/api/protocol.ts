import type { AudioStatus } from '../../audio/live-audio.js';
import type { Trial } from '../../audio/period-trials.js';
import type { Heard } from '../../audio/taps/modem-worker.js';
import type { TapPlace } from '../../audio/taps/taps.js';
import type { DeviceStatus } from '../../devices/device.js';
import type { View } from './view.js';

// The control socket speaks JSON, one object a line. A request is `{ call, args }`, whose
// arguments are all text. The answer is `{ result }` or `{ error }`; a stream sends many results.

export const LONGEST_REQUEST_BYTES = 24 << 20;

export interface Status {
  readonly pid: number;
  readonly rig: string;
  /** Why the file on disk is not the rig being played. */
  readonly rigError?: string;
  readonly page: string | null;
  readonly pages: readonly string[];
  readonly preset: string | null;
  readonly song: string | null;
  readonly tempo: number;
  readonly locked: boolean;
  /** The master's switches that keep the output silent: `master.mute`, `master.pause`. */
  readonly silencedBy: readonly string[];
  /** The file being recorded. */
  readonly recording: string | null;
  readonly audio: AudioStatus;
  readonly devices: Record<string, DeviceStatus & { port: string; profile?: string }>;
  /** In few words, as the display shows them. */
  readonly faults: readonly string[];
}

export interface Reading {
  readonly name: string;
  readonly value: number;
  /** With its unit of measure. */
  readonly text: string;
}

export interface Effect {
  readonly target: string;
  readonly value?: number;
  readonly text?: string;
}

export interface MonitorEvent {
  readonly device: string;
  readonly element: string;
  readonly value: number;
  readonly raw: number;
  readonly steps?: number;
  readonly moved: readonly Effect[];
  /** Why it moved nothing, or not all that it is mapped to. */
  readonly why?: string;
}

/** With neither, the current page. `all` is every page, whatever its text. */
export interface Scope {
  readonly page?: string;
  readonly all?: string;
}

export type MapKey =
  | ('range' | 'curve' | 'takeover' | 'encoder' | 'value')
  | ('values' | 'button' | 'press' | 'shift' | 'glide');

export interface Edited {
  readonly file: string;
  readonly page?: string | null;
  readonly added?: string;
  readonly removed?: readonly string[];
  /** The file has changed, but the box will not play it. */
  readonly refusal?: string;
}

export interface Loaded {
  readonly kind: 'preset' | 'rig';
  readonly name: string;
  readonly warnings: readonly string[];
}

export interface Check {
  readonly name: string;
  readonly ok: boolean;
  /** No fault, but something that cannot be checked here, or a limit to know of. */
  readonly caveat?: true;
  readonly detail: string;
  readonly fix?: string;
}

export interface Recorded {
  readonly recording: boolean;
  readonly file?: string;
  /** Present once the file is finished. */
  readonly seconds?: number;
  /** Why it stopped by itself. */
  readonly why?: string;
}

export interface Latency {
  readonly period?: number;
  /** By JACK's count. */
  readonly latencyMs?: number;
  /** Through a cable from out to in, if there is one. */
  readonly roundTrip: { readonly frames: number; readonly ms: number } | null;
  /** The rig that the period was written to. */
  readonly saved?: string;
}

export interface PanelAddress {
  readonly url: string | null;
}

interface Warned {
  readonly warnings: readonly string[];
}

export interface Calls {
  status: { args: object; result: Status };
  get: { args: { name?: string }; result: Reading[] };
  set: { args: { name: string; value?: string }; result: Reading[] };
  page: { args: { name?: string }; result: Pick<Status, 'page' | 'pages'> };
  presets: { args: object; result: { presets: readonly string[]; current: string | null } };
  presetSave: { args: { name?: string }; result: { preset: string; file: string } };
  presetLoad: { args: { name: string; glide?: string }; result: Warned & { preset: string } };
  presetDelete: { args: { name: string }; result: { preset: string } };
  presetMorph: {
    args: { from: string; to: string; position: string; glide?: string };
    result: Warned;
  };
  map: {
    args: Scope & Partial<Record<MapKey, string>> & { from: string; to: string };
    result: Edited;
  };
  unmap: { args: { name: string; to?: string; page?: string }; result: Edited };
  doctor: { args: object; result: Check[] };
  /** The last lines that the box has logged. */
  log: { args: object; result: readonly string[] };
  record: { args: { what: string }; result: Recorded };
  panelOn: { args: { listen?: string }; result: PanelAddress };
  panelOff: { args: object; result: PanelAddress };
  /** Moves a device's element as its hardware would: to a position from 0 to 1, or by steps. */
  play: { args: { name: string; value: string }; result: object };
  showChanged: { args: object; result: object };
  undo: { args: object; result: Edited };
  rigText: { args: object; result: { file: string; text: string; version: string } };
  rigWrite: { args: { text: string; version?: string }; result: Edited };
  kcsSend: { args: { unit?: string; base64: string }; result: { unit: string; bytes: number } };
  /** What would go on a tape, for a client that makes the sound itself. */
  kcsPack: { args: { kind: string; name?: string }; result: { base64: string; name: string } };
}

export interface Streams {
  monitor: { args: object; result: MonitorEvent };
  /** With no `seconds` it only measures. `save` is on, whatever its text. */
  latency: {
    args: { seconds?: string; save?: string };
    result: { started?: true; trial?: Trial; done?: Latency };
  };
  view: { args: object; result: View };
  /** Where on the server the output can be read, each time that changes. */
  output: { args: object; result: { place?: TapPlace } };
  /** Plays bytes on a modem of the box's own, and answers again when they have all gone. */
  kcsPlay: {
    args: Record<'base64' | 'mode' | 'frame' | 'wave' | 'leader' | 'trailer', string>;
    result: { seconds?: number; done?: true };
  };
  kcsListen: { args: { unit?: string }; result: Heard | { type: 'listening' } };
  kcsLoad: { args: { timeout?: string }; result: { progress?: string; loaded?: Loaded } };
  learn: {
    /** `targets` has one to a line. */
    args: Scope & { targets: string; keep?: string; timeout?: string };
    result: { listening?: string; learned?: Edited & { kind: string }; done?: true };
  };
}

export type Answer<T> = { readonly result: T } | { readonly error: string; readonly usage?: true };
