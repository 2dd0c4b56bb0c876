import * as msg from '@supercollider/server/lib/osc/msg.js';
import type { Command, SynthServer } from '../synth-server.js';
import type { SynthDef } from '../synthdef.js';
import type { ChainUnit, Note } from '../unit.js';
import { KcsTransmitter } from './kcs-transmitter.js';
import type { Pool } from './pool.js';
import type { FoundNode } from './survey.js';
import { Voices } from './voices.js';

export const FADE_SECONDS = 0.05;
const UNKNOWN_TAIL_SECONDS = 4;

export interface Resources {
  readonly server: SynthServer;
  readonly buses: Pool;
  readonly buffers: Pool;
  readonly nextNode: () => number;
}

/** One unit on the server: a group holding the links that feed it, then its synth or its voices. */
export class Stage {
  readonly group: number;
  /** For a polyphonic unit, the group of its voices. */
  readonly synth: number;
  readonly inBus: number;
  readonly outBus: number;
  readonly transmitter: KcsTransmitter | undefined;
  readonly voices: Voices | undefined;
  private readonly buffers: Map<string, number>;

  constructor(
    public unit: ChainUnit,
    readonly def: SynthDef,
    private readonly resources: Resources,
    /** What an earlier daemon left of it, still playing. */
    found?: { group: number; synth: FoundNode },
  ) {
    const { server, buses, buffers, nextNode } = resources;
    const { driver, isPolyphonic, buffers: wanted } = unit.definition;
    const old = found?.synth.controls ?? {};
    this.group = found?.group ?? nextNode();
    this.synth = found?.synth.id ?? nextNode();
    this.inBus = buses.take(old.in);
    this.outBus = buses.take(old.out);
    const names = [...wanted.keys(), ...(driver === 'kcs' ? ['tape'] : [])];
    this.buffers = new Map(names.map((name) => [name, buffers.take(old[name])]));
    if (driver === 'kcs')
      this.transmitter = new KcsTransmitter(
        server,
        this.synth,
        this.buffers.get('tape') ?? 0,
        old.end,
      );
    if (isPolyphonic) this.voices = new Voices(server, def.name, this.synth, nextNode);
  }

  /** What must be done before the synth can start. */
  prepare(): Command[] {
    const buffers = [...this.unit.definition.buffers].map(([name, spec]): Command => {
      const number = this.buffers.get(name) ?? 0;
      return 'file' in spec
        ? ['/b_allocRead', number, spec.file]
        : ['/b_alloc', number, spec.frames, spec.channels];
    });
    return this.transmitter ? [...buffers, this.transmitter.allocate()] : buffers;
  }

  start(parent: number): Command[] {
    return [msg.groupNew(this.group, msg.AddActions.TAIL, parent), this.newSynth()];
  }

  restart(): void {
    this.hush();
    const emptied = [...this.unit.definition.buffers].filter(([, spec]) => !('file' in spec));
    const zeroing = emptied.map(([name]): Command => ['/b_zero', this.buffers.get(name) ?? 0]);
    this.resources.server.send([msg.nodeFree(this.synth), ...zeroing, this.newSynth()]);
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

  /** The links carry the input past a unit that is bypassed, or that has no input of its own. */
  linkSettings(): Record<string, number> {
    const { definition, parameters } = this.unit;
    const bypass = definition.canBypass ? (parameters.get('bypass')?.value ?? 0) : 0;
    return { past: this.outBus, skip: definition.controls.includes('in') ? bypass : 1 };
  }

  /** Where a parameter's value goes. The links and the unit may both follow a bypass. */
  controlsOf(key: string): { node: number; control: string }[] {
    const own = { node: this.synth, control: key };
    return key === 'bypass' && this.unit.definition.canBypass
      ? [own, { node: this.group, control: 'skip' }]
      : [own];
  }

  refresh(): Command[] {
    const { skip = 0 } = this.linkSettings();
    return [msg.nodeSet(this.synth, this.values()), msg.nodeSet(this.group, { skip })];
  }

  perform(action: string, value: Uint8Array): void {
    const baud = this.unit.parameters.get('baud')?.value ?? 300;
    if (!this.transmitter)
      this.resources.server.send([msg.nodeSet(this.synth, { [`t_${action}`]: 1 })]);
    else if (action === 'send') this.transmitter.send(value, baud);
    else if (action === 'stop') this.transmitter.stop();
  }

  play({ key, freq, velocity, limit }: Note): void {
    if (velocity === 0) {
      this.voices?.release(key);
      return;
    }
    const controls = this.controls();
    const isByAmp =
      controls.amp !== undefined && !this.unit.definition.controls.includes('velocity');
    const loudness = isByAmp ? { amp: (controls.amp ?? 0) * velocity } : { velocity };
    this.voices?.start(key, Object.assign(controls, loudness, { freq, gate: 1 }), limit);
  }

  hush(): void {
    this.transmitter?.stop();
    this.voices?.releaseAll();
  }

  free(): void {
    const { server, buses, buffers } = this.resources;
    this.hush();
    server.send([
      msg.nodeFree(this.group),
      ...[...this.buffers.values()].map((one) => msg.bufferFree(one).call),
    ]);
    buses.give(this.inBus);
    buses.give(this.outBus);
    for (const buffer of this.buffers.values()) buffers.give(buffer);
  }

  private newSynth(): Command {
    if (this.voices) return msg.groupNew(this.synth, msg.AddActions.TAIL, this.group);
    return msg.synthNew(
      this.def.name,
      this.synth,
      msg.AddActions.TAIL,
      this.group,
      this.controls(),
    );
  }

  private controls(): Record<string, number> {
    const wiring = { ...Object.fromEntries(this.buffers), ...this.transmitter?.controls() };
    return { ...this.values(), ...wiring, in: this.inBus, out: this.outBus };
  }

  private values(): Record<string, number> {
    return Object.fromEntries([...this.unit.parameters].map(([name, { value }]) => [name, value]));
  }
}
