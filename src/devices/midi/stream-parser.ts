/** A whole message: its status byte, then its data. Sysex includes the closing F7. */
export type MidiMessage = readonly number[];

export const LONGEST_SYSEX = 8192;
const SYSEX_START = 0xf0;
const SYSEX_END = 0xf7;
const FIRST_REAL_TIME = 0xf8;
const UNDEFINED_STATUSES = new Set([0xf4, 0xf5, 0xf9, 0xfd]);

function dataLength(status: number): number {
  if (status < SYSEX_START) return status >= 0xc0 && status < 0xe0 ? 1 : 2;
  return status === 0xf2 ? 2 : status === 0xf6 ? 0 : 1;
}

/**
 * Cuts a MIDI 1.0 byte stream into messages. It changes none of them: a note-on at velocity 0
 * stays a note-on, since on some devices that is a position and not a release.
 */
export class MidiStreamParser {
  /** The message being gathered; empty while data bytes have no status to belong to. */
  private pending: number[] = [];

  constructor(private readonly emit: (message: MidiMessage) => void) {}

  push(bytes: Iterable<number>): void {
    for (const byte of bytes) {
      if (byte < 0x80) this.takeData(byte);
      else if (byte < FIRST_REAL_TIME) this.takeStatus(byte);
      else if (!UNDEFINED_STATUSES.has(byte)) this.emit([byte]);
    }
  }

  private takeStatus(status: number): void {
    const interrupted = this.pending;
    this.pending = [];
    if (status === SYSEX_END) {
      // A sysex that another status byte cuts short may lack data, so only a closed one counts.
      if (interrupted[0] === SYSEX_START) this.emit([...interrupted, SYSEX_END]);
    } else if (dataLength(status) === 0) this.emit([status]);
    else if (!UNDEFINED_STATUSES.has(status)) this.pending = [status];
  }

  private takeData(byte: number): void {
    const message = this.pending;
    const status = message[0];
    if (status === undefined) return;
    message.push(byte);
    if (status === SYSEX_START) {
      if (message.length >= LONGEST_SYSEX) this.pending = [];
    } else if (message.length > dataLength(status)) {
      // Running status holds for channel messages only.
      this.pending = status < SYSEX_START ? [status] : [];
      this.emit(message);
    }
  }
}
