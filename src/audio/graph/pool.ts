import { UserError } from '../../shared/errors.js';

/** Hands out bus or buffer numbers, the longest unused first. */
export class Pool {
  private readonly free: number[];

  constructor(
    private readonly what: string,
    first: number,
    count: number,
    stride = 1,
  ) {
    this.free = Array.from({ length: count }, (_, index) => first + index * stride);
  }

  /** `wanted` is one that an earlier daemon took. */
  take(wanted?: number): number {
    const [number] = this.free.splice(Math.max(0, this.free.indexOf(wanted ?? NaN)), 1);
    if (number === undefined) throw new UserError(`No ${this.what} is left.`, 'Use fewer units.');
    return number;
  }

  give(number: number): void {
    this.free.push(number);
  }
}
