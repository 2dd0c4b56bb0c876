export const RELATIVE_CODES = ['twos-complement', 'sign-bit', 'offset'] as const;
export type RelativeCode = (typeof RELATIVE_CODES)[number];

/** The steps that an endless encoder means by a 7-bit value. */
export function decodeSteps(code: RelativeCode, raw: number): number {
  switch (code) {
    case 'twos-complement':
      return raw < 64 ? raw : raw - 128;
    case 'sign-bit':
      return raw < 64 ? raw : 64 - raw;
    case 'offset':
      return raw - 64;
  }
}

export function encodeSteps(code: RelativeCode, steps: number): number {
  if (code === 'offset') return 64 + steps;
  return steps >= 0 ? steps : code === 'sign-bit' ? 64 - steps : 128 + steps;
}
