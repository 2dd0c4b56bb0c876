import type { Mode } from '../modes.js';

const SAMPLES_PER_CYCLE = 4.4;
/** The two stages of a fourth-order Butterworth filter. */
const DAMPINGS = [1.8478, 0.7654];

/** Takes one channel down to a few samples a cycle, and takes out hum and DC. */
export class FrontEnd {
  readonly rate: number;
  private readonly step: number;
  private readonly stages: Float64Array[];
  private count = 0;
  private sum = 0;
  private ramp = 0;
  private carried = 0;

  constructor(rate: number, modes: readonly Mode[]) {
    const tones = modes.flatMap(({ zero, one }) => [zero, one]);
    const highest = Math.max(...tones, ...modes.map(({ baud }) => baud * 2));
    const step = Math.max(1, Math.floor(rate / (SAMPLES_PER_CYCLE * highest)));
    this.step = step;
    this.rate = rate / step;
    const tangent = Math.tan((Math.PI * Math.min(...tones)) / 3.5 / this.rate);
    this.stages = DAMPINGS.map((damping) => {
      const gain = 1 / (1 + damping * tangent + tangent ** 2);
      const feedback = [2 * (tangent ** 2 - 1), 1 - damping * tangent + tangent ** 2];
      return Float64Array.of(gain, ...feedback.map((one) => one * gain), 0, 0);
    });
  }

  /** Each output is a triangle-weighted mean of two steps, which costs two additions a sample. */
  push(samples: Float32Array): Float32Array {
    const { step } = this;
    let { count, sum, ramp, carried } = this;
    const output = new Float32Array(Math.floor((count + samples.length) / step));
    for (let index = 0, made = 0; index < samples.length; index++) {
      sum += samples[index] ?? 0;
      ramp += sum;
      if (++count < step) continue;
      const mean = (carried + ramp) / (step * step);
      // One NaN would stay in the filter for ever.
      output[made++] = Math.abs(mean) < 1e12 ? mean : 0;
      carried = step * sum - ramp;
      count = sum = ramp = 0;
    }
    Object.assign(this, { count, sum, ramp, carried });
    highPass(output, this.stages);
    return output;
  }
}

/** Both stages in one loop, where the processor can work on them side by side. */
function highPass(samples: Float32Array, [one, two]: readonly Float64Array[]): void {
  const [gain = 0, first = 0, second = 0] = one ?? [];
  const [gain2 = 0, first2 = 0, second2 = 0] = two ?? [];
  let a = one?.[3] ?? 0;
  let b = one?.[4] ?? 0;
  let c = two?.[3] ?? 0;
  let d = two?.[4] ?? 0;
  for (let index = 0; index < samples.length; index++) {
    const x = (samples[index] ?? 0) * gain;
    const y = x + a;
    a = b - 2 * x - first * y;
    b = x - second * y;
    const z = y * gain2 + c;
    c = d - 2 * gain2 * y - first2 * z;
    d = y * gain2 - second2 * z;
    samples[index] = z;
  }
  // Denormal numbers, which silence would decay into, are slow.
  const isSilent = Math.abs(a) + Math.abs(c) < 1e-20;
  one?.set(isSilent ? [0, 0] : [a, b], 3);
  two?.set(isSilent ? [0, 0] : [c, d], 3);
}
