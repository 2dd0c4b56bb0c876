import { MOST_MISSED } from '../../../kcs/copies/frames.js';
import type { ReadingEvent } from '../../../kcs/copies/reading.js';
import type { Wear } from '../../../kcs/decoder/wear.js';
import { framingName } from '../../../kcs/framing.js';
import { modeName } from '../../../kcs/modes.js';
import { count, print, printable, warn, type JsonOption } from '../../output.js';
import { faultsOf, summaryOf } from './wear.js';

const FAULTS = { framing: 'framing error', parity: 'parity error', signal: 'weak signal' };

export type TranscriptOptions = JsonOption & { readonly raw?: boolean };

const clockTime = (seconds: number) =>
  `${Math.floor(seconds / 60)}:${(seconds % 60).toFixed(2).padStart(5, '0')}`;

/** Puts decoded bytes on stdout, and all else on stderr. */
export class Transcript {
  bytes = 0;
  errors = 0;
  private readonly advised = new Set<string>();
  private isProgressShown = false;

  constructor(private readonly options: TranscriptOptions) {}

  /** Returns false if stdout is full. */
  take(events: readonly ReadingEvent[]): boolean {
    const { json, raw } = this.options;
    const bytes = events.flatMap((event) => (event.type === 'byte' ? event.value : []));
    for (const event of events) {
      const remark = this.remarkOn(event);
      const file = event.file === undefined ? '' : `${printable(event.file)}: `;
      if (json) print(JSON.stringify(event));
      else if (remark !== undefined) this.say(`${clockTime(event.time)}  ${file}${remark}`);
    }
    if (json || bytes.length === 0) return true;
    // A tape must not be able to steer a terminal.
    const isSafe = (byte: number) =>
      (byte >= 0x20 && byte < 0x7f) || [9, 10, 13].includes(byte) || !process.stdout.isTTY;
    const text = () =>
      bytes.filter((byte) => byte !== 0).map((byte) => (isSafe(byte) ? byte : 0x3f));
    return process.stdout.write(Buffer.from(raw ? bytes : text()));
  }

  say(text: string): void {
    warn((this.isProgressShown ? '\r\x1b[K' : '') + text);
    this.isProgressShown = false;
  }

  progress(seconds: number, share: number | undefined): void {
    const text = `${share === undefined ? clockTime(seconds) : `${Math.floor(share * 100)}%`} read`;
    this.isProgressShown = process.stderr.isTTY && !process.stdout.isTTY;
    if (this.isProgressShown) process.stderr.write(`\r${text}`);
    else if (!process.stderr.isTTY) warn(text);
  }

  /** A tape that is lost and found many times gets each piece of advice once. */
  private newFaults(wear: Wear & { file?: string }): string[] {
    return faultsOf(wear).filter((fault) => {
      const kind = `${wear.file} ${fault.replace(/\d+|s:|:/g, '')}`;
      return !this.advised.has(kind) && this.advised.add(kind);
    });
  }

  private remarkOn(event: ReadingEvent): string | undefined {
    switch (event.type) {
      case 'found':
        return `found ${modeName(event.mode)} ${framingName(event.framing)}`;
      case 'byte':
        this.bytes++;
        this.errors += Number(event.error !== undefined);
        return event.error && `${FAULTS[event.error]} at byte ${this.bytes}`;
      case 'lost':
        return [`signal ends; ${summaryOf(event)}`, ...this.newFaults(event)].join('\n         ');
      case 'combined':
        return `${event.copies} copies were combined into one, which mended ${count(event.mended, 'byte')} of the first`;
      case 'unlike':
        return 'this is another program, or another version, so its bytes follow as they are';
      case 'gap': {
        this.errors++;
        const size = `${event.bytes < MOST_MISSED ? 'about' : 'at least'} ${count(event.bytes, 'byte')}`;
        return `${size} missing after byte ${this.bytes}`;
      }
      case 'print-through':
        return `left out ${count(event.bytes, 'byte')} of a faint echo, printed through from the next turn of the tape`;
      case 'pause':
        return undefined;
    }
  }
}
