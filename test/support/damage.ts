import fc from 'fast-check';

/** The bytes with a few of them changed, and perhaps cut short. */
export function damaged(whole: Uint8Array) {
  const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 });
  return fc.tuple(changes, fc.nat(2 * whole.length)).map(([bytes, length]) => {
    const copy = Buffer.from(whole);
    for (const [index, byte] of bytes) copy[index] = byte;
    return copy.subarray(0, length);
  });
}
