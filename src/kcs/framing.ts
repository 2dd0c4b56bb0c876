/** One start bit, eight data bits from the lowest, two stop bits. */
export const BITS_PER_FRAME = 11;

/** The idle line, the leader and the stop bits are all ones. */
export const MARK = 1;

/** The bit at `index` of the framed bytes. Outside them the line is at mark. */
export function framedBit(bytes: Uint8Array, index: number): number {
  const byte = bytes[Math.floor(index / BITS_PER_FRAME)];
  if (byte === undefined) return MARK;
  const frame = (0b11 << 9) | (byte << 1);
  return (frame >> (index % BITS_PER_FRAME)) & 1;
}
