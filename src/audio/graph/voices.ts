import * as msg from '@supercollider/server/lib/osc/msg.js';
import type { SynthServer } from '../synth-server.js';

/** A negative gate makes an envelope end in this much more than a second, whatever its release. */
const STEAL_GATE = -1.02;

/** The synths of a polyphonic unit. Those that never free themselves are freed once they are many. */
export class Voices {
  private readonly held = new Map<string, number>();
  private readonly released: number[] = [];

  constructor(
    private readonly server: SynthServer,
    private readonly def: string,
    private readonly group: number,
    private readonly nextNode: () => number,
  ) {}

  start(key: string, controls: Record<string, number>, limit: number): void {
    this.release(key);
    for (const oldest of this.held.keys())
      if (this.held.size >= limit) this.release(oldest, STEAL_GATE);
    const node = this.nextNode();
    this.held.set(key, node);
    const spent = this.released
      .splice(0, Math.max(0, this.released.length - limit))
      .map(msg.nodeFree);
    this.server.send([
      msg.error(-1),
      ...spent,
      msg.synthNew(this.def, node, msg.AddActions.TAIL, this.group, controls),
    ]);
  }

  release(key: string, gate = 0): void {
    const node = this.held.get(key);
    if (node === undefined) return;
    this.held.delete(key);
    this.released.push(node);
    this.server.send([msg.error(-1), msg.nodeSet(node, { gate })]);
  }

  releaseAll(): void {
    for (const key of this.held.keys()) this.release(key);
  }
}
