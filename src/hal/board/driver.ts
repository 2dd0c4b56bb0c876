import type { Clock } from '../../shared/clock.js';
import type { Closable } from '../kept-open.js';
import type { PortFault } from '../port-fault.js';
import type { Reading, Shown } from './wiring.js';

export interface DriverHost {
  readonly clock: Clock;
  readonly shown: Readonly<Shown>;
  readonly report: (reading: Reading) => void;
  readonly lost: (fault: PortFault) => void;
}

/** One part of a board, set up and working. */
export interface Driver extends Closable {
  /** What should be shown has changed. */
  refresh(): void;
}

/** A sleep that can be cut short. A ring while nobody sleeps cuts the next one. */
export class Bell {
  private hasRung = false;
  private wake: (() => void) | undefined;

  constructor(private readonly clock: Clock) {}

  readonly ring = (): void => {
    this.hasRung = true;
    this.wake?.();
  };

  async wait(ms: number): Promise<void> {
    if (!this.hasRung) {
      await Promise.race([this.clock.sleep(ms), new Promise<void>((wake) => (this.wake = wake))]);
    }
    this.hasRung = false;
  }
}
