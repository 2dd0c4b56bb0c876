import type { Occasion } from './watch.js';

/** In samples loaded: what each purse earns in a stride, the most that it may owe, and that any holds. */
const EARNED: Record<Occasion, number> = { routine: 8000, leader: 4000, lasting: 4000 };
const OWED: Record<Occasion, number> = { routine: 600_000, leader: 100_000, lasting: 150_000 };
const MOST = 3_000_000;
const USUAL_STRIDE = 4096;
const OCCASIONS = Object.keys(EARNED) as Occasion[];

/**
 * Rations the trials, so that no sound costs much more than a tape. Each occasion has a purse of
 * its own, so that music cannot spend what the start of a tape will need.
 */
export class Effort {
  private readonly purses = { routine: MOST, leader: MOST, lasting: MOST };
  private payer: Occasion = 'routine';

  /** All work takes longer in a slow mode, whose stride has more `samples`. */
  constructor(private readonly samples: number) {}

  /** It can afford to miss nothing. */
  get isRich(): boolean {
    return this.purses[this.payer] > MOST / 3;
  }

  earn(strides: number, occasions = OCCASIONS): void {
    for (const occasion of occasions)
      this.purses[occasion] = Math.min(MOST, this.purses[occasion] + strides * EARNED[occasion]);
  }

  allows(occasions: readonly Occasion[]): boolean {
    const payer = occasions.find((occasion) => this.purses[occasion] > 0);
    this.payer = payer ?? this.payer;
    return payer !== undefined;
  }

  spend(work: number): void {
    const { purses, payer } = this;
    const cost = work * Math.min(1, USUAL_STRIDE / this.samples);
    purses[payer] = Math.max(-OWED[payer], purses[payer] - cost);
  }
}
