const turn = () => new Promise((resolve) => setImmediate(resolve));

/** Jumps from one sleeper to the next, so that minutes pass in seconds. */
export class SimulatedClock {
  private time = 0;
  private readonly sleepers: { until: number; wake: () => void }[] = [];

  now = () => this.time;

  sleep = (ms: number) =>
    new Promise<void>((wake) => {
      const until = this.time + ms;
      const place = this.sleepers.findIndex((other) => other.until > until);
      this.sleepers.splice(place < 0 ? this.sleepers.length : place, 0, { until, wake });
    });

  /** Lets time pass until `work` is done. */
  async run<T>(work: Promise<T>) {
    let isDone = false;
    const result = work.finally(() => (isDone = true));
    result.catch(() => undefined);
    for (;;) {
      // i2c-bus takes a turn of the event loop before each transfer.
      await turn();
      await turn();
      if (isDone) return result;
      const next = this.sleepers.shift();
      this.time = next?.until ?? this.time;
      next?.wake();
    }
  }

  pass = (ms: number) => this.run(this.sleep(ms));
}
