import * as msg from '@supercollider/server/lib/osc/msg.js';
import { bitCounts, type Layout } from '../../kcs/encoder.js';
import { framedBit, STANDARD_FRAMING, type Framing } from '../../kcs/framing.js';
import { UserError } from '../../shared/errors.js';
import type { Command, SynthServer } from '../synth-server.js';

const BITS_PER_WORD = 16;
/** The largest power of two whose bit positions a float can count, with room to add one. */
const RING_WORDS = 2 ** 19;
const WORDS_PER_PACKET = 1024;
const SHORT_MESSAGE: Layout = { framing: STANDARD_FRAMING, leader: 0.3, trailer: 0 };
/** Marks after the last frame, so that the fade-out is not on a stop bit. */
const TRAILER_BITS = 2;
const REFILL_MS = 200;
export const MOST_WAITING_BYTES = 16 << 20;
export const MOST_WAITING_MESSAGES = 4096;

interface Message {
  readonly bytes: Uint8Array;
  readonly framing: Framing;
  readonly leaderBits: number;
  readonly words: number;
  written: number;
}

function wordOf({ bytes, framing, leaderBits }: Message, index: number): number {
  let word = 0;
  for (let bit = 0; bit < BITS_PER_WORD; bit++) {
    word |= framedBit(bytes, index * BITS_PER_WORD + bit - leaderBits, framing) << bit;
  }
  return word;
}

/**
 * Feeds messages to the `kcs` synth through a ring buffer. It writes at most half a ring ahead of
 * the synth, which leaves the other half intact for looping.
 */
export class KcsTransmitter {
  private waiting: Message[] = [];
  private end: number;
  /** The synth's place in the ring when last asked, in words. */
  private played: number;
  private loopWords = 0;
  private isFeeding = false;

  constructor(
    private readonly server: SynthServer,
    private readonly node: number,
    readonly buffer: number,
    /** In bits: where a synth that is already playing has been told to stop. */
    end = 0,
    private readonly ringWords = RING_WORDS,
  ) {
    this.end = this.played = end / BITS_PER_WORD;
  }

  allocate(): Command {
    return msg.bufferAlloc(this.buffer, this.ringWords + 1, 1).call;
  }

  controls(): Record<string, number> {
    const loopStart = (this.end - this.loopWords + this.ringWords) % this.ringWords;
    return {
      tape: this.buffer,
      end: this.end * BITS_PER_WORD,
      loopStart: loopStart * BITS_PER_WORD,
    };
  }

  send(bytes: Uint8Array, baud: number, layout = SHORT_MESSAGE): void {
    if (bytes.length === 0) return;
    const queued = this.waiting.reduce((sum, message) => sum + message.bytes.length, bytes.length);
    if (queued > MOST_WAITING_BYTES || this.waiting.length >= MOST_WAITING_MESSAGES) {
      throw new UserError("The modem's queue is full.", 'Wait, or use its stop action.');
    }
    const { leaderBits, bits } = bitCounts(bytes.length, layout, baud);
    const words = Math.ceil((bits + TRAILER_BITS) / BITS_PER_WORD);
    if (!this.server.readSample && words > this.room()) {
      throw new UserError('That is more than the modem can send in one render.', 'Send less.');
    }
    this.waiting.push({ bytes, framing: layout.framing, leaderBits, words, written: 0 });
    void this.feed();
  }

  async isSending(): Promise<boolean> {
    await this.locate();
    return this.waiting.length > 0 || this.played !== this.end;
  }

  stop(): void {
    this.waiting = [];
    this.played = this.end;
    this.loopWords = 0;
    const position = this.end * BITS_PER_WORD;
    this.server.send([msg.bufferSetn(this.buffer, this.ringWords, [position]), this.marks()]);
  }

  private async feed(): Promise<void> {
    if (this.isFeeding) return;
    this.isFeeding = true;
    try {
      while (this.waiting[0]) {
        if (this.room() > 0) this.write(this.waiting[0]);
        else await new Promise((resolve) => setTimeout(resolve, REFILL_MS).unref());
        // Waiting for the answer also paces the packets, so that none is dropped.
        if (this.waiting.length > 0 && this.server.readSample) await this.locate();
      }
    } catch {
      // The server has gone, and its synth with it.
      this.waiting = [];
    } finally {
      this.isFeeding = false;
    }
  }

  private async locate(): Promise<void> {
    const position = (await this.server.readSample?.(this.buffer, this.ringWords)) ?? 0;
    this.played = Math.floor(position / BITS_PER_WORD);
  }

  private room(): number {
    return this.ringWords / 2 - ((this.end - this.played + this.ringWords) % this.ringWords);
  }

  private write(message: Message): void {
    const { words: total, written } = message;
    const start = this.end;
    const count = Math.min(total - written, WORDS_PER_PACKET, this.room(), this.ringWords - start);
    const words = Array.from({ length: count }, (_, index) => wordOf(message, written + index));
    message.written += count;
    this.end = (start + count) % this.ringWords;
    const isWhole = message.written === total;
    this.loopWords = isWhole ? Math.min(total, this.ringWords / 2) : 0;
    if (isWhole) this.waiting.shift();
    this.server.send([msg.bufferSetn(this.buffer, start, words), this.marks()]);
  }

  private marks(): Command {
    return msg.nodeSet(this.node, this.controls());
  }
}
