import { positionOf, valueAt, wholeSpan } from './curve.js';
import type { ParameterSpec } from './spec.js';

export type Point = readonly number[];

/**
 * How much each point counts at `place`, in any number of dimensions. A point alone counts where it
 * stands, and between two neighbours the weights run in a straight line (gradient bands).
 */
export function weightsAt(place: Point, points: readonly Point[]): number[] {
  const along = (from: Point, to: Point) => {
    const way = from.map((start, axis) => (to[axis] ?? 0) - start);
    const gone = way.reduce(
      (sum, part, axis) => sum + part * ((place[axis] ?? 0) - (from[axis] ?? 0)),
      0,
    );
    return gone / Math.hypot(...way) ** 2 || 0;
  };
  const weights = points.map((point) =>
    Math.max(0, Math.min(...points.map((other) => 1 - along(point, other)))),
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

/** Mixes values along the parameter's own curve. A stepped one takes the heaviest, or the last. */
export function blend(
  spec: ParameterSpec,
  parts: readonly (readonly [value: number, weight: number])[],
): number | undefined {
  const counted = parts.filter(([, weight]) => weight > 1e-9);
  const [first] = counted;
  if (!first || counted.every(([value]) => value === first[0])) return first?.[0];
  if (spec.step)
    return counted.reduce((best, part) => (part[1] >= best[1] - 1e-9 ? part : best))[0];
  const span = wholeSpan(spec);
  const total = counted.reduce((sum, [, weight]) => sum + weight, 0);
  const sum = counted.reduce((all, [value, weight]) => all + positionOf(span, value) * weight, 0);
  return valueAt(span, sum / total);
}
