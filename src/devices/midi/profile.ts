import type { ElementKind } from '../../shared/element-event.js';
import type { RelativeCode } from '../../shared/relative-code.js';
import type { MessageType, MidiControl } from './messages.js';

/** Some bits of a message. Byte 0 is the status byte, and bit 0 is the lowest. */
export interface BitField {
  readonly byte: number;
  readonly lowestBit: number;
  readonly width: number;
}

export interface PackedSource {
  readonly type: 'packed';
  readonly message: MessageType;
  readonly channel?: number;
  /** All must hold for the message to be this element's. */
  readonly when: readonly { readonly field: BitField; readonly equals: number }[];
  /** Joined into the raw value, most significant first. */
  readonly value: readonly BitField[];
}

export interface MidiElement {
  readonly name: string;
  readonly kind: ElementKind;
  /** Absent when the profile's parser module gives this element. */
  readonly source?: MidiControl | PackedSource;
  /** The raw value that means 1. */
  readonly max: number;
  readonly encoder?: RelativeCode;
}

export interface MidiProfile {
  readonly protocol: 'midi';
  readonly elements: readonly MidiElement[];
  /** The path of the user's parser module. */
  readonly parser?: string;
}

/** A parser module's default export. What it returns is checked, since it is the user's code. */
export type ParserFunction = (message: readonly number[]) => unknown;
