import type { Stage } from './stage.js';

/** How long after a fade's end its sound has surely gone, in seconds. */
export const MARGIN_SECONDS = 0.2;

/** Units that have left the chain, and are ringing out. Each is freed when it has ended. */
export class Leavers {
  private readonly timers = new Map<Stage, NodeJS.Timeout>();

  constructor(private readonly ended: () => void) {}

  get all(): Stage[] {
    return [...this.timers.keys()];
  }

  add(stage: Stage, isFaulty: boolean, isReplaced: boolean): void {
    const { hold, fadeOut } = stage.leave(isFaulty, isReplaced);
    const end = async () => {
      await stage.lastWork;
      if (!this.timers.has(stage)) return;
      this.dismiss(stage);
      this.ended();
    };
    const timer = setTimeout(() => void end(), (hold + fadeOut + MARGIN_SECONDS) * 1000);
    this.timers.set(stage, timer.unref());
  }

  dismiss(stage: Stage): void {
    clearTimeout(this.timers.get(stage));
    this.timers.delete(stage);
    stage.free();
  }
}
