import { clamp } from './numbers.js';

/** Detents a second at which an encoder starts to speed up, and at which it reaches its most. */
const [SLOW, FAST] = [10, 50];

/** Makes a quick twist of an encoder go further. */
export class Acceleration {
  private time = -Infinity;
  private direction = 0;
  private factor = 1;

  constructor(private readonly most: number) {}

  /** What to multiply these steps by. It starts again from 1 after a pause or a turn back. */
  factorFor(steps: number, time: number): number {
    const rate = 1000 / (time - this.time);
    const wanted = 1 + (this.most - 1) * clamp((rate - SLOW) / (FAST - SLOW), 0, 1);
    const isSameTwist = Math.sign(steps) === this.direction && rate > SLOW;
    this.factor = isSameTwist ? (this.factor + wanted) / 2 : 1;
    [this.time, this.direction] = [time, Math.sign(steps)];
    return this.factor;
  }
}
