/** The largest number that a MIDI control carries. Bend and NRPN have 14 bits unless told. */
export function largestValue({ type, bits }: { type: string; bits?: number }): number {
  return (bits ?? (type === 'bend' || type === 'nrpn' ? 14 : 7)) === 14 ? 16383 : 127;
}
