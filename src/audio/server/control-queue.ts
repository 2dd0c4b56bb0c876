import { entryOf } from '../../shared/collections.js';
import { encodeMessage } from '../../shared/osc.js';

/** scsynth drops commands when its queue fills, so a flood is thinned to this many sends a ms. */
const BURST = 4;
const SETTLED = Promise.resolve();

/** Gathers the control changes of one event into one packet, keeping the newest of each. */
export class ControlQueue {
  /** Each control's message is encoded once; a change only rewrites the float at its end. */
  private readonly templates = new Map<number, Map<string, Buffer>>();
  private readonly pending = new Set<Buffer>();
  private isScheduled = false;
  private burstStart = 0;
  private burstCount = 0;

  constructor(private readonly send: (messages: Buffer[]) => void) {}

  set(node: number, control: string, value: number): void {
    const message = this.template(node, control);
    message.writeFloatBE(value, message.length - 4);
    this.pending.add(message);
    if (this.isScheduled) return;
    this.isScheduled = true;
    const now = performance.now();
    if (now - this.burstStart >= 1) [this.burstStart, this.burstCount] = [now, 0];
    // queueMicrotask would make an async resource each time.
    if (++this.burstCount <= BURST) void SETTLED.then(this.flush);
    else setTimeout(this.flush, 1);
  }

  readonly flush = (): void => {
    this.isScheduled = false;
    if (this.pending.size === 0) return;
    const messages: Buffer[] = [];
    for (const message of this.pending) messages.push(Buffer.from(message));
    this.pending.clear();
    this.send(messages);
  };

  private template(node: number, control: string): Buffer {
    const templates = entryOf(this.templates, node, () => new Map());
    return entryOf(templates, control, () =>
      encodeMessage('/n_set', [
        { type: 'i', value: node },
        { type: 's', value: control },
        { type: 'f', value: 0 },
      ]),
    );
  }
}
