import { nextBlock } from '../../params/cuts.js';
import { entryOf } from '../../shared/collections.js';
import type { Sound } from './host.js';
import type { Values } from './values.js';

/** Cuts are sent this far ahead, so the daemon can be busy for nearly as long. */
const AHEAD_MS = 1000;
const PLAN_EVERY_MS = 125;

/** Works out each cutter's blocks ahead of time. */
export class Cutting {
  due = Infinity;
  private readonly places = new Map<string, { time: number; bar: number; share: number }>();

  constructor(
    private readonly values: Values,
    private readonly sound: Sound,
  ) {}

  tick(now: number): void {
    if (now < this.due) return;
    const cutters = this.values.chain.filter(({ definition }) => definition.driver === 'cutter');
    this.due = cutters.length > 0 ? now + PLAN_EVERY_MS : Infinity;
    for (const { name, parameters } of cutters) {
      const value = (key: string) => parameters.get(key)?.value ?? 0;
      const settings = {
        density: value('density'),
        roll: value('roll'),
        subdivision: value('subdivision'),
        seed: value('seed'),
      };
      const stepMs = 240_000 / this.values.tempo / settings.subdivision;
      const place = entryOf(this.places, name, () => ({ time: now, bar: 0, share: 0 }));
      while (place.time < now + AHEAD_MS) {
        // After a change of subdivision, it waits for the next step of the new grid.
        const exact = place.share * settings.subdivision;
        const step = Math.ceil(exact - 1e-9);
        place.time += (step - exact) * stepMs;
        const { steps, repeats } =
          step < settings.subdivision
            ? nextBlock(settings, place.bar, step)
            : { steps: 0, repeats: 1 };
        const length = (steps * stepMs) / repeats;
        for (let repeat = 0; repeats > 1 && repeat < repeats && place.time >= now; repeat++) {
          const opening = repeat === 0 && { t_block: 1, span: (steps * stepMs) / 1000 };
          this.sound.cue?.(name, place.time + repeat * length, {
            t_cut: 1,
            length: length / 1000,
            ...opening,
          });
        }
        place.time += steps * stepMs;
        place.share = ((step + steps) / settings.subdivision) % 1;
        if (place.share === 0) place.bar++;
      }
    }
  }
}
