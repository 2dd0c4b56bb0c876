import type { ElementKind } from '../../shared/element-event.js';

export interface OscElement {
  readonly name: string;
  readonly kind: ElementKind;
  readonly address: string;
  /** From 1. */
  readonly argument: number;
  /** The raw values that mean 0 and 1. */
  readonly input: readonly [number, number];
  readonly feedback: boolean;
}

export interface OscProfile {
  readonly protocol: 'osc';
  readonly elements: readonly OscElement[];
  /** The port on which the surface listens, for a rig that gives no `send`. */
  readonly reply?: number;
}
