import { splitName } from '../shared/names.js';
import type { ChainUnit } from './unit.js';

/** The wait before another chance doubles with each offence, since a failed try leaves a gap. */
const [FIRST_WAIT_MS, LONGEST_WAIT_MS] = [1000, 30_000];

interface Offender {
  readonly synthDef: Buffer;
  readonly offences: number;
  retry?: NodeJS.Timeout;
}

/** The units that are left out for what they did while playing, until they earn another chance. */
export class Containment {
  readonly reasons = new Map<string, string>();
  private readonly offenders = new Map<string, Offender>();

  /** `released` is called when a unit's time for another try has come. */
  constructor(private readonly released: () => void) {}

  /** Returns whether that is news. */
  add({ name, definition: { synthDef, isPolyphonic } }: ChainUnit, why: string): boolean {
    if (this.reasons.has(name)) return false;
    this.reasons.set(name, why);
    this.offenders.set(name, { synthDef, offences: (this.offenders.get(name)?.offences ?? 0) + 1 });
    // It is silent until its next note, which should not be spent on waking it.
    if (isPolyphonic) this.touch(name);
    return true;
  }

  /** A unit that has been changed or taken out starts with a clean slate. */
  follow(chain: readonly ChainUnit[]): void {
    for (const [name, { synthDef }] of this.offenders) {
      if (!chain.some((unit) => unit.name === name && unit.definition.synthDef.equals(synthDef))) {
        this.release(name);
        this.offenders.delete(name);
      }
    }
  }

  /** On the knob path. */
  touch(unitOrParameter: string): void {
    if (this.reasons.size === 0) return;
    const [name] = splitName(unitOrParameter);
    const offender = this.reasons.has(name) ? this.offenders.get(name) : undefined;
    if (!offender) return;
    const wait = Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (offender.offences - 1));
    offender.retry ??= setTimeout(() => this.release(name) && this.released(), wait).unref();
  }

  /** Returns whether it was contained. */
  release(name: string): boolean {
    clearTimeout(this.offenders.get(name)?.retry);
    return this.reasons.delete(name);
  }
}
