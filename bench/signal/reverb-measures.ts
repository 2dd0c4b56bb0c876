import { deviation, dot, mean, octaveBand, powerSpectrum, type Samples } from './basics.js';
import type { Stereo } from './wav.js';

/** The share of Gaussian noise that lies beyond one standard deviation. */
const GAUSSIAN_OUTLIERS = 0.3173;

/** Time to fall 60 dB in an octave band, by a line through Schroeder's curve from -5 to -35 dB. */
export function rt60(response: Samples, rate: number, centre: number): number {
  const band = octaveBand(response, centre, rate);
  const total = dot(band, band);
  const [times, levels]: [number[], number[]] = [[], []];
  let remaining = total;
  for (const [index, sample] of band.entries()) {
    const level = 10 * Math.log10(remaining / total);
    if (level < -35) break;
    if (level < -5) {
      times.push(index / rate);
      levels.push(level);
    }
    remaining -= sample ** 2;
  }
  const [time, level] = [centred(times), centred(levels)];
  return (-60 * dot(time, time)) / dot(time, level);
}

function centred(values: number[]): Float64Array {
  const middle = mean(values);
  return Float64Array.from(values, (value) => value - middle);
}

/** Seconds from the impulse to the middle of the first 20 ms window with echo density 0.9. */
export function timeToDensity(response: Samples, rate: number): number {
  const size = Math.round(0.02 * rate);
  for (let start = 0; start + size < response.length; start += Math.round(rate / 1000)) {
    const window = response.subarray(start, start + size);
    const limit = deviation(window);
    const outliers = window.filter((sample) => Math.abs(sample) > limit).length;
    if (limit > 1e-9 && outliers / size / GAUSSIAN_OUTLIERS >= 0.9)
      return (start + size / 2) / rate;
  }
  return Infinity;
}

/** How uneven the tail's spectrum is, in dB. Noise gives 5.6; ringing modes give more. */
export function tailSpread(response: Samples, rate: number, decay: number): number {
  const [size, start] = [65_536, Math.round(0.3 * rate)];
  const tail = Float64Array.from(
    response.subarray(start, start + size),
    (sample, index) => sample * 1000 ** (index / rate / decay),
  );
  const power = powerSpectrum(tail);
  const [first, last] = [Math.round((300 * size) / rate), Math.round((5000 * size) / rate)];
  return deviation(
    power.slice(first, last).map((value, index) => {
      const around = mean(power.subarray(first + index - 200, first + index + 201));
      return 10 * Math.log10(value / around);
    }),
  );
}

export function correlation({ left, right }: Stereo): number {
  return dot(left, right) / Math.sqrt(dot(left, left) * dot(right, right));
}
