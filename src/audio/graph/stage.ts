import * as msg from '@supercollider/server/lib/osc/msg.js';
import type { Command, SynthServer } from '../synth-server.js';
import type { SynthDef } from '../synthdef.js';
import type { ChainUnit } from '../unit.js';
import { KcsTransmitter } from './kcs-transmitter.js';
import type { Pool } from './pool.js';
import type { FoundNode } from './survey.js';

export const FADE_SECONDS = 0.05;
const UNKNOWN_TAIL_SECONDS = 4;

export interface Resources {
  readonly server: SynthServer;
  readonly buses: Pool;
  readonly buffers: Pool;
  readonly nextNode: () => number;
}

/** One unit on the server: a group holding the links that feed it, then its synth. */
export class Stage {
  readonly group: number;
  readonly synth: number;
  readonly inBus: number;
  readonly outBus: number;
  readonly transmitter: KcsTransmitter | undefined;

  constructor(
    public unit: ChainUnit,
    readonly def: SynthDef,
    private readonly resources: Resources,
    /** What an earlier daemon left of it, still playing. */
    found?: { group: number; synth: FoundNode },
  ) {
    const { server, buses, buffers, nextNode } = resources;
    const { in: inBus, out: outBus, tape, end = 0 } = found?.synth.controls ?? {};
    this.group = found?.group ?? nextNode();
    this.synth = found?.synth.id ?? nextNode();
    this.inBus = buses.take(inBus);
    this.outBus = buses.take(outBus);
    if (unit.definition.driver === 'kcs') {
      this.transmitter = new KcsTransmitter(server, this.synth, buffers.take(tape), end);
    }
  }

  /** What must be done before the synth can start. */
  prepare(): Command[] {
    return this.transmitter ? [this.transmitter.allocate()] : [];
  }

  start(parent: number): Command[] {
    return [msg.groupNew(this.group, msg.AddActions.TAIL, parent), this.newSynth()];
  }

  restart(): void {
    this.transmitter?.stop();
    this.resources.server.send([msg.nodeFree(this.synth), this.newSynth()]);
  }

  /** How its output leaves once its input has: seconds at full level, then of fading. */
  exit(successors: readonly Stage[]): { hold: number; fadeOut: number } {
    const { name, definition, parameters } = this.unit;
    const { tail } = definition;
    if (tail === undefined) {
      const isReplaced = successors.some(({ unit }) => unit.name === name);
      return { hold: 0, fadeOut: isReplaced ? FADE_SECONDS : UNKNOWN_TAIL_SECONDS };
    }
    const seconds = typeof tail === 'number' ? tail : (parameters.get(tail)?.value ?? 0);
    return { hold: seconds, fadeOut: Math.max(FADE_SECONDS, seconds / 2) };
  }

  refresh(): Command {
    return msg.nodeSet(this.synth, this.values());
  }

  perform(action: string, value: Uint8Array): void {
    const baud = this.unit.parameters.get('baud')?.value ?? 300;
    if (action === 'send') this.transmitter?.send(value, baud);
    if (action === 'stop') this.transmitter?.stop();
  }

  free(): void {
    const { server, buses, buffers } = this.resources;
    this.transmitter?.stop();
    server.send([msg.nodeFree(this.group)]);
    buses.give(this.inBus);
    buses.give(this.outBus);
    if (!this.transmitter) return;
    server.send([msg.bufferFree(this.transmitter.buffer).call]);
    buffers.give(this.transmitter.buffer);
  }

  private newSynth(): Command {
    const wiring = { ...this.transmitter?.controls(), in: this.inBus, out: this.outBus };
    const controls = { ...this.values(), ...wiring };
    return msg.synthNew(this.def.name, this.synth, msg.AddActions.TAIL, this.group, controls);
  }

  private values(): Record<string, number> {
    return Object.fromEntries([...this.unit.parameters].map(([name, { value }]) => [name, value]));
  }
}
