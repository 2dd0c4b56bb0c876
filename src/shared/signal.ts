/** One typed event, with any number of listeners. */
export class Signal<T> {
  private readonly listeners = new Set<(value: T) => void>();

  /** Lets a sender skip the work of making a value that nobody wants. */
  get isHeard(): boolean {
    return this.listeners.size > 0;
  }

  listen(listener: (value: T) => void, until?: AbortSignal): void {
    if (until?.aborted) return;
    this.listeners.add(listener);
    until?.addEventListener('abort', () => this.listeners.delete(listener), { once: true });
  }

  send(value: T): void {
    for (const listener of this.listeners) listener(value);
  }
}
