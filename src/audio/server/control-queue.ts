import { encodeMessage } from '../../shared/osc.js';

/** scsynth drops commands when its queue fills, so a flood is thinned to this many sends a ms. */
const BURST = 4;

/** Gathers the control changes of one event into one packet, keeping the newest of each. */
export class ControlQueue {
  /** Each control's message is encoded once; a change only rewrites the float at its end. */
  private readonly templates = new Map<string, Buffer>();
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
    if (++this.burstCount <= BURST) queueMicrotask(this.flush);
    else setTimeout(this.flush, 1);
  }

  readonly flush = (): void => {
    this.isScheduled = false;
    if (this.pending.size === 0) return;
    const messages = Array.from(this.pending, (message) => Buffer.from(message));
    this.pending.clear();
    this.send(messages);
  };

  private template(node: number, control: string): Buffer {
    const key = `${node} ${control}`;
    let message = this.templates.get(key);
    if (!message) {
      message = encodeMessage('/n_set', [
        { type: 'i', value: node },
        { type: 's', value: control },
        { type: 'f', value: 0 },
      ]);
      this.templates.set(key, message);
    }
    return message;
  }
}
