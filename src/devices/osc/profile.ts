import type { ElementKind } from '../../shared/element-event.js';

/** In an element's name, the message's first argument: `cursor{id}.x` is `cursor12.x`. */
export const ID = '{id}';

/** Holds while this argument is `text`, a `number`, or that very word. */
export interface Condition {
  readonly argument: number;
  readonly is: string;
}

/** A message that answers a command, and does not mean what it otherwise does. */
export interface FalseReply {
  /** The command's addresses. */
  readonly after: readonly string[];
  /** With this first argument, or none, the command brings no false reply. */
  readonly unless?: number;
  readonly address: string;
  readonly when?: Condition;
}

export interface OscElement {
  readonly name: string;
  readonly kind: ElementKind;
  readonly address: string;
  /** From 1. */
  readonly argument: number;
  /** The raw values that mean 0 and 1. */
  readonly input: readonly [number, number];
  readonly feedback: boolean;
  /** It counts only while this holds. */
  readonly when?: Condition;
  /** The numbers that words in its argument stand for. */
  readonly words?: Readonly<Record<string, number | undefined>>;
  /** Where it is sent, if not to its own address. */
  readonly send?: string;
}

export interface OscProfile {
  readonly protocol: 'osc';
  readonly elements: readonly OscElement[];
  /** The port on which the surface listens, for a rig that gives no `send`. */
  readonly reply?: number;
  /** The port to listen on, for a rig that gives none. */
  readonly listen?: number;
  /** The lowest and highest `{id}` that the sender has. */
  readonly ids?: readonly [number, number];
  readonly ignore?: readonly FalseReply[];
}
