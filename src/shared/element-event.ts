/**
 * - `absolute`: a knob, fader or pedal, with a position.
 * - `button`: pressed while its value is above 0.
 * - `trigger`: a press with no release, such as a program change.
 * - `encoder`: turns without end, and reports steps.
 */
export type ElementKind = 'absolute' | 'button' | 'trigger' | 'encoder';

/** What every device says, whatever its wire format. */
export interface ElementEvent {
  readonly element: string;
  readonly kind: ElementKind;
  /** From 0 to 1. */
  readonly value: number;
  /** The number as the device sent it. */
  readonly raw: number;
  /** Encoders only: how far it turned, clockwise being positive. */
  readonly steps?: number;
}
