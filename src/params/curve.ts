import { clamp } from '../shared/numbers.js';
import type { Curve, ParameterSpec } from './spec.js';

/** A stretch of values that a control travels along. Reversed ends invert it. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly curve: Curve;
}

export const wholeSpan = ({ min, max, curve }: ParameterSpec): Span => ({
  from: min,
  to: max,
  curve,
});

export const usualSpan = ({ min, max, curve, usual }: ParameterSpec): Span => ({
  from: usual?.[0] ?? min,
  to: usual?.[1] ?? max,
  curve,
});

/** The value at a position from 0 to 1. The ends are exact. */
export function valueAt({ from, to, curve }: Span, position: number): number {
  if (position <= 0) return from;
  if (position >= 1) return to;
  switch (curve) {
    case 'linear':
      return from + (to - from) * position;
    case 'exponential':
      return from * (to / from) ** position;
    case 'squared':
      // The fine end is the low one, whichever way the control runs.
      return from <= to
        ? from + (to - from) * position ** 2
        : to + (from - to) * (1 - position) ** 2;
  }
}

/** The position that gives a value, or the nearer end for a value outside the span. */
export function positionOf({ from, to, curve }: Span, value: number): number {
  if (from === to) return 0;
  const inside = clamp(value, Math.min(from, to), Math.max(from, to));
  const share = (inside - from) / (to - from);
  switch (curve) {
    case 'linear':
      return share;
    case 'exponential':
      return Math.log(inside / from) / Math.log(to / from);
    case 'squared':
      return from <= to ? Math.sqrt(share) : 1 - Math.sqrt(1 - share);
  }
}
