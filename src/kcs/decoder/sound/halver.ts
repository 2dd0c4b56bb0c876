/** Of a half-band filter that has what would fold 60 dB down. */
const REACH = 7;

/** Halves the rate of one channel, so that a whine above the new band does not fold into it. */
export class Halver {
  private input = new Float32Array(2 * REACH);
  private held = REACH;
  private output = new Float32Array(0);

  /** The result is overwritten by the next. */
  push(samples: Float32Array): Float32Array {
    const length = this.held + samples.length;
    if (this.input.length < length) {
      const larger = new Float32Array(2 * length);
      larger.set(this.input.subarray(0, this.held));
      [this.input, this.output] = [larger, new Float32Array(length)];
    }
    this.input.set(samples, this.held);
    const output = this.output.subarray(0, Math.max(0, (length - 2 * REACH + 1) >> 1));
    filter(this.input, output);
    this.input.copyWithin(0, 2 * output.length, length);
    this.held = length - 2 * output.length;
    return output;
  }
}

/** The even samples slide through eight variables, so that each is read once. */
function filter(input: Float32Array, output: Float32Array): void {
  let a = input[0] ?? 0;
  let b = input[2] ?? 0;
  let c = input[4] ?? 0;
  let d = input[6] ?? 0;
  let e = input[8] ?? 0;
  let f = input[10] ?? 0;
  let g = input[12] ?? 0;
  for (let index = 0; index < output.length; index++) {
    const h = input[2 * index + 14] ?? 0;
    const near = 0.5 * (input[2 * index + 7] ?? 0) + 0.3074 * (d + e) - 0.07689 * (c + f);
    output[index] = near + (0.02464 * (b + g) - 0.00561 * (a + h));
    a = b;
    b = c;
    c = d;
    d = e;
    e = f;
    f = g;
    g = h;
  }
}
