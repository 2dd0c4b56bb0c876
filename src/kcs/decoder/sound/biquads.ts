/** The two stages of a fourth-order Butterworth filter. */
const DAMPINGS = [1.8478, 0.7654] as const;

/** The outer and middle gains forward, and the two back. */
type Section = Float64Array;

/** Frequencies are in cycles a sample. `top` gives the forward gains, from the tangent's square. */
function section(
  frequency: number,
  damping: number,
  top: (square: number) => readonly [outer: number, middle: number],
): Section {
  const tangent = Math.tan(Math.PI * frequency);
  const square = tangent ** 2;
  const gain = 1 / (1 + damping * tangent + square);
  const back = [2 * (square - 1), 1 - damping * tangent + square];
  return Float64Array.of(...top(square), ...back).map((one) => one * gain);
}

const highPass = (corner: number, damping: number) => section(corner, damping, () => [1, -2]);
const lowPass = (corner: number, damping: number) =>
  section(corner, damping, (square) => [square, 2 * square]);

/** Two sections in one loop, where the processor can work on them side by side. */
export class BiquadPair {
  private readonly state = new Float64Array(4);

  private constructor(
    private readonly first: Section,
    private readonly second: Section,
  ) {}

  static highPass(corner: number): BiquadPair {
    return new BiquadPair(highPass(corner, DAMPINGS[0]), highPass(corner, DAMPINGS[1]));
  }

  static lowPass(corner: number): BiquadPair {
    return new BiquadPair(lowPass(corner, DAMPINGS[0]), lowPass(corner, DAMPINGS[1]));
  }

  /** Twice over, so that it is deep even beside its middle. */
  static notch(frequency: number, width: number): BiquadPair {
    const damping = (2 * Math.PI * width) / Math.sin(2 * Math.PI * frequency);
    const stage = section(frequency, damping, (square) => [1 + square, 2 * (square - 1)]);
    return new BiquadPair(stage, stage);
  }

  filter(samples: Float32Array): void {
    const { first, second, state } = this;
    // Taken one by one: destructured, they would be boxed anew in each turn of the loop.
    const outer = first[0] ?? 0;
    const middle = first[1] ?? 0;
    const back = first[2] ?? 0;
    const farBack = first[3] ?? 0;
    const outer2 = second[0] ?? 0;
    const middle2 = second[1] ?? 0;
    const back2 = second[2] ?? 0;
    const farBack2 = second[3] ?? 0;
    let a = state[0] ?? 0;
    let b = state[1] ?? 0;
    let c = state[2] ?? 0;
    let d = state[3] ?? 0;
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index] ?? 0;
      // One NaN would stay in the filter for ever.
      const x = Math.abs(sample) < 1e12 ? sample : 0;
      const y = outer * x + a;
      a = b + middle * x - back * y;
      b = outer * x - farBack * y;
      const z = outer2 * y + c;
      c = d + middle2 * y - back2 * z;
      d = outer2 * y - farBack2 * z;
      samples[index] = z;
    }
    // Denormal numbers, which silence would decay into, are slow.
    state.set(Math.abs(a) + Math.abs(c) < 1e-20 ? [0, 0, 0, 0] : [a, b, c, d]);
  }
}
