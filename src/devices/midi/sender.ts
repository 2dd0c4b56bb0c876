import type { MidiMessage } from './stream-parser.js';

/** A DIN cable's pace. USB gets the same, since there may be such a cable behind it. */
const BYTE_MS = 0.32;
/** How far ahead of the cable each may run. Lights stop early, which leaves room for playing. */
const AHEAD_MS = { playing: 30, lights: 10 };
export const MOST_WAITING = 1024;

export type Lane = keyof typeof AHEAD_MS;

/** Sends MIDI no faster than the wire. Of values that wait under one key, the newest wins. */
export class MidiSender {
  private readonly lanes = {
    playing: new Map<string | symbol, readonly MidiMessage[]>(),
    lights: new Map<string | symbol, readonly MidiMessage[]>(),
  };
  private busyUntil = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly write: (bytes: Uint8Array) => void) {}

  /**
   * Replaces what waits under `key`. With `mustArrive`, nothing later replaces these messages.
   * Returns false if too much is waiting.
   */
  send(lane: Lane, messages: readonly MidiMessage[], key: string, mustArrive = false): boolean {
    const waiting = this.lanes[lane];
    if (mustArrive) waiting.delete(key);
    if (waiting.size >= MOST_WAITING && !waiting.has(key)) return false;
    waiting.set(mustArrive ? Symbol() : key, messages);
    this.drain();
    return true;
  }

  clear(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const waiting of Object.values(this.lanes)) waiting.clear();
  }

  private drain(): void {
    const now = performance.now();
    for (const lane of ['playing', 'lights'] as const) {
      for (const [key, messages] of this.lanes[lane]) {
        const wait = this.busyUntil - now - AHEAD_MS[lane];
        if (wait > 0) {
          this.timer ??= setTimeout(this.resume, Math.min(wait, AHEAD_MS.lights) + 1).unref();
          return;
        }
        this.lanes[lane].delete(key);
        for (const message of messages) {
          this.busyUntil = Math.max(this.busyUntil, now) + message.length * BYTE_MS;
          this.write(Uint8Array.from(message));
        }
      }
    }
  }

  private readonly resume = (): void => {
    this.timer = undefined;
    this.drain();
  };
}
