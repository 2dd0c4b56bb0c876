import type { AudioStatus } from '../../audio/live-audio.js';
import type { DeviceStatus } from '../../devices/device.js';

// The control socket speaks JSON, one object a line. A request is `{ call, args }`, whose
// arguments are all text. The answer is `{ result }` or `{ error }`; a stream sends many results.

export const LONGEST_REQUEST_BYTES = 24 << 20;

export interface Status {
  readonly pid: number;
  readonly rig: string;
  readonly page: string | null;
  readonly pages: readonly string[];
  readonly audio: AudioStatus;
  readonly devices: Record<string, DeviceStatus & { port: string; profile?: string }>;
}

export interface Reading {
  readonly name: string;
  readonly value: number;
  /** With its unit of measure. */
  readonly text: string;
}

export interface MonitorEvent {
  readonly device: string;
  readonly element: string;
  readonly value: number;
  readonly raw: number;
  readonly steps?: number;
}

export interface Calls {
  status: { args: object; result: Status };
  get: { args: { name?: string }; result: Reading[] };
  set: { args: { name: string; value?: string }; result: Reading[] };
  page: { args: { name?: string }; result: Pick<Status, 'page' | 'pages'> };
  kcsSend: { args: { unit?: string; base64: string }; result: { unit: string; bytes: number } };
}

export interface Streams {
  monitor: { args: object; result: MonitorEvent };
}

export type Answer<T> = { readonly result: T } | { readonly error: string; readonly usage?: true };
