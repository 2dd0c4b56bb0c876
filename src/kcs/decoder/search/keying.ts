/** A tone that is keyed by itself must turn on and off this often in a span. */
const LEAST_SWITCHES = 8;
/** Against unrelated values, how little those a period apart may differ. Frames are much alike anyway. */
const SAME = { anyLag: 0.4, frameLag: 0.2 };

/** Splits amplitudes into loud and quiet, if they are that. */
export function keyedLevels(
  amplitudes: readonly number[],
): { on: number; off: number } | undefined {
  const sorted = Float64Array.from(amplitudes).sort();
  const top = sorted[Math.floor(0.97 * sorted.length)] ?? 0;
  const quiet = sorted.findIndex((amplitude) => amplitude > top / 2);
  const [off = 0, on = 0] = [sorted[quiet >> 1], sorted[((2 * sorted.length + quiet) / 3) >> 0]];
  let [switches, isOn] = [0, false];
  for (const amplitude of amplitudes) {
    if (isOn ? amplitude > 0.35 * on : amplitude < 0.65 * on) continue;
    [switches, isOn] = [switches + 1, !isOn];
  }
  return switches >= LEAST_SWITCHES && on > 3.3 * off ? { on, off } : undefined;
}

/** Whether values come back to what they were, within `longest` steps of having left it. */
export function repeatsItself(values: readonly number[], longest: number, frame: number): boolean {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
  let hasLeft = false;
  for (let lag = 1; lag <= Math.min(longest, values.length / 3); lag++) {
    let sum = 0;
    for (let at = lag; at < values.length; at++)
      sum += ((values[at] ?? 0) - (values[at - lag] ?? 0)) ** 2;
    const difference = sum / (2 * variance * (values.length - lag));
    const isFrameLag = Math.abs(lag / frame - Math.max(1, Math.round(lag / frame))) < 0.07;
    if (hasLeft && difference < (isFrameLag ? SAME.frameLag : SAME.anyLag)) return true;
    hasLeft ||= difference > 0.8;
  }
  return false;
}
