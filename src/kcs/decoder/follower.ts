import { clamp } from '../../shared/numbers.js';

/** Follows a measurement closely while it really moves, and only slowly while it is merely noisy. */
export class Follower {
  constructor(private variance: number) {}

  gainFor(error: number, noise: number, least: number): number {
    this.variance += (error ** 2 - this.variance) / (error ** 2 > 9 * this.variance ? 3 : 12);
    return clamp(1 - noise / this.variance, least, 1);
  }
}
