export const CONCERT_A = 440;

const CLASSES: Record<string, number> = { c: 0, d: 2, e: 4, f: 5, g: 7, a: 9, b: 11 };
const ACCIDENTALS: Record<string, number> = { '#': 1, '♯': 1, b: -1, '♭': -1 };

/** The frequency of `A4`, `F#2`, `Bb3`, or of a pitch class and octave: `9@4`. `tuning` is A4's. */
export function parsePitch(text: string, tuning: number): number | undefined {
  const pattern = /^(?:([a-g])([#♯b♭]?)|(\d|1[01])\s*@)\s*(-1|\d)$/;
  const match = pattern.exec(text.trim().toLowerCase());
  if (!match) return undefined;
  const [, letter = '', accidental = '', number, octave] = match;
  const pitchClass = (CLASSES[letter] ?? Number(number)) + (ACCIDENTALS[accidental] ?? 0);
  return tuning * 2 ** (Number(octave) - 4 + (pitchClass - 9) / 12);
}
