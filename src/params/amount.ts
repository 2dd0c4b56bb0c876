import { constrain, type ParameterSpec } from './spec.js';

/** A value that follows the tempo. A beat is a quarter note. */
export interface NoteLength {
  readonly beats: number;
  /** As it is written: `1/8.`. */
  readonly text: string;
}

/** A number in the parameter's own unit, or a note length. */
export type Amount = number | NoteLength;

export function parseNoteLength(typed: string): NoteLength | undefined {
  const text = typed.replace(/\s/g, '').toLowerCase();
  const [, count, unit, mark] = /^(\d{1,3})\/(\d{1,3})([.t]?)$/.exec(text) ?? [];
  const beats = ((4 * Number(count)) / Number(unit)) * (mark === '.' ? 1.5 : mark ? 2 / 3 : 1);
  return beats > 0 && Number.isFinite(beats) ? { beats, text } : undefined;
}

/** A note length is its duration for a time, and its rate for a frequency. */
export function unlimitedValue(spec: ParameterSpec, amount: Amount, tempo: number): number {
  if (typeof amount === 'number') return amount;
  const seconds = (amount.beats * 60) / tempo;
  return spec.measure === 'Hz' ? 1 / seconds : seconds;
}

export function valueOf(spec: ParameterSpec, amount: Amount, tempo: number): number {
  return constrain(spec, unlimitedValue(spec, amount, tempo));
}

/** As it is stored. */
export const written = (amount: Amount): number | string =>
  typeof amount === 'number' ? amount : amount.text;
