import type { Takeover } from './mapping.js';

/** A control this near its parameter has caught it: about two steps of a 7-bit knob. */
const NEAR = 0.02;

/**
 * Where a parameter goes when a control that is not holding it moves; `undefined` if it stays.
 * All are positions from 0 to 1 along the mapping's range.
 */
export function takeOver(
  mode: Takeover,
  parameter: number,
  control: number,
  previous: number | undefined,
): number | undefined {
  // Crossing counts as well as nearness, because a fast sweep skips positions.
  const [before, now] = [(previous ?? control) - parameter, control - parameter];
  const isNear = Math.abs(now) <= NEAR || Math.abs(before) <= NEAR / 4;
  if (mode === 'jump' || isNear || before * now <= 0) return control;
  if (mode === 'pickup' || previous === undefined || control === previous) return undefined;
  // The parameter covers the same share of its way to the end as the control did of its own.
  return control > previous
    ? parameter + ((1 - parameter) * (control - previous)) / (1 - previous)
    : (parameter * control) / previous;
}
