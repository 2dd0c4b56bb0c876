import { seededRandom } from '../../../bench/signal/basics.js';
import type { Clock } from '../../../src/shared/clock.js';

export interface Contacts {
  set(pin: number, level: number): void;
}

/** Works switches whose contacts bounce. */
export function hands(clock: Clock, contacts: Contacts) {
  const random = seededRandom(3);
  const flip = async (pin: number, level: number, bounceMs: number) => {
    for (let bounce = Math.floor(random() * 3); bounce > 0; bounce--) {
      for (const one of [level, 1 - level]) {
        contacts.set(pin, one);
        await clock.sleep((random() * bounceMs) / 4);
      }
    }
    contacts.set(pin, level);
  };
  /** From rest, `states` changes of the two pins for each detent. */
  const turn = async ([a, b]: number[], detents: number, perSecond: number, states = 4) => {
    const [first, second] = detents > 0 ? [a, b] : [b, a];
    for (let edge = 0; edge < Math.abs(detents) * states; edge++) {
      const start = clock.now();
      await flip(edge % 2 ? second : first, (edge >> 1) % 2, 1);
      await clock.sleep(Math.max(0, start + 1000 / perSecond / states - clock.now()));
    }
  };
  return {
    turn,
    press: (pin: number) => flip(pin, 0, 8),
    release: (pin: number) => flip(pin, 1, 8),
  };
}
