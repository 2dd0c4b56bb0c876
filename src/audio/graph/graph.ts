import * as msg from '@supercollider/server/lib/osc/msg.js';
import type { Parameter } from '../../params/parameter.js';
import { UserError } from '../../shared/errors.js';
import type { Command, SynthServer } from '../synth-server.js';
import { uniquelyNamed } from '../synthdef.js';
import type { Connection } from '../server/connection.js';
import { INPUT, type ChainUnit } from '../unit.js';
import { CLOCK_BUS, Cues } from './cues.js';
import { Definitions, wiringDef } from './definitions.js';
import { Meters } from './meters.js';
import { Pool } from './pool.js';
import { INPUT_BUS, keyOf, linksOf, OUTPUT_BUS } from './routing.js';
import { FADE_SECONDS, Stage, type Resources } from './stage.js';
import { descendantsOf, readTree, type FoundNode } from './survey.js';
import { startTap, type Tap, type TapSource } from './tap.js';

// Numbers that sclang is slow to reach, since a server may be shared with it.
export const ROOT_GROUP = 2_000_000_000;
const FIRST_BUFFER = 768;
const MARGIN_SECONDS = 0.2;

const defOf = ({ definition }: ChainUnit) => uniquelyNamed(definition.name, definition.synthDef);

const isSameWiring = ({ definition: a }: ChainUnit, { definition: b }: ChainUnit) =>
  JSON.stringify([...a.buffers]) === JSON.stringify([...b.buffers]);

/** Makes one server match the chain that the box wants, touching only what differs. */
export class Graph {
  /** The units that the server would not load. The sound passes them by. */
  rejected: string[] = [];
  /** With this off the units play on, but nothing leaves the server. */
  isHeard = true;
  /** The input's synth. While it is there, so is the rest. */
  readonly sentinel = ROOT_GROUP + 1;
  private stages = new Map<string, Stage>();
  private controls = new Map<Parameter, { node: number; control: string }[]>();
  private chain: readonly ChainUnit[] = [];
  private pausing: NodeJS.Timeout | undefined;
  private readonly links = new Map<string, { from: number; node: number }>();
  /** Units that have left the chain, and are ringing out. */
  private readonly leaving = new Map<Stage, NodeJS.Timeout>();
  private readonly linkDef = wiringDef('link');
  private readonly resources: Resources;
  private readonly definitions: Definitions;
  private readonly meters: Meters;
  private readonly cues: Cues;
  private lastNode = ROOT_GROUP;
  private hasRoot = false;

  constructor(
    private readonly server: SynthServer,
    private readonly fadeIn = FADE_SECONDS,
  ) {
    const nextNode = () => ++this.lastNode;
    const buses = new Pool('audio bus', INPUT_BUS + 2, 254, 2);
    this.resources = { server, buses, buffers: new Pool('buffer', FIRST_BUFFER, 256), nextNode };
    this.definitions = new Definitions(server, nextNode);
    this.meters = new Meters(ROOT_GROUP, this.resources, this.definitions);
    this.cues = new Cues(ROOT_GROUP, this.resources, this.definitions);
  }

  /** Calls must not overlap. */
  async reconcile(whole: readonly ChainUnit[], leftOut: readonly string[] = []): Promise<void> {
    const chain = whole.filter(({ name }) => !leftOut.includes(name));
    this.chain = whole;
    // Whatever failed before is no fault of this chain.
    await (this.hasRoot ? this.server.sync() : this.createRoot(chain));
    const wanted = await this.loadStages(chain);
    const added = wanted.filter((stage) => this.stages.get(stage.unit.name) !== stage);
    const removed = [...this.stages.values()].filter((stage) => !wanted.includes(stage));
    this.server.send(added.flatMap((stage) => stage.prepare()));
    await this.requireSuccess();

    this.server.send([
      ...wanted.flatMap((stage) =>
        added.includes(stage)
          ? stage.start(ROOT_GROUP)
          : [msg.groupTail(ROOT_GROUP, stage.group), ...stage.refresh()],
      ),
      ...this.relink(wanted, removed),
    ]);
    this.adopt(wanted);
    this.followPause();
    for (const stage of added) {
      for (const { action, value = '' } of stage.unit.startActions) {
        stage.perform(action, Buffer.from(value));
      }
    }
    for (const stage of removed) {
      stage.voices?.releaseAll();
      const { hold, fadeOut } = stage.exit(wanted);
      const timer = setTimeout(() => this.dismiss(stage), (hold + fadeOut + MARGIN_SECONDS) * 1000);
      this.leaving.set(stage, timer.unref());
    }
    await this.requireSuccess();
  }

  /** Starts copying the input or the output to a buffer that can be read from outside. */
  async tap(source: TapSource): Promise<Tap> {
    const def = wiringDef('tap');
    await this.definitions.load(def);
    const bus = source === 'input' ? INPUT_BUS : OUTPUT_BUS;
    return startTap(def, bus, ROOT_GROUP, this.resources);
  }

  /** The peaks of the input and of each unit. When they are not wanted, the meters go. */
  async levels(isWanted: boolean): Promise<Map<string, number>> {
    const units = [...this.stages].map(([name, { outBus }]) => [name, outBus] as const);
    const buses = isWanted ? [[INPUT, INPUT_BUS] as const, ...units] : [];
    const peaks = await this.meters.read(buses.map(([, bus]) => bus));
    return new Map(buses.map(([name], index) => [name, peaks[index] ?? 0]));
  }

  stageOf(unit: string): Stage | undefined {
    return this.stages.get(unit);
  }

  unitAt(node: number): string | undefined {
    return [...this.stages.values()].find(({ synth }) => synth === node)?.unit.name;
  }

  cue(unit: string, time: number, controls: Record<string, number>): void {
    const stage = this.stages.get(unit);
    if (!stage) return;
    if (this.server.sendAt) this.server.sendAt(time, msg.nodeSet(stage.synth, controls));
    else this.cues.add(stage.synth, time, controls);
  }

  /** Sends the first input to both sides, where there is no second. */
  setInputs(count: number | undefined): void {
    this.server.send([msg.nodeSet(this.sentinel, { mono: Number(count === 1) })]);
  }

  /** In frames, from the output back to the input. */
  async roundTrip(connection: Connection): Promise<number | undefined> {
    const { measureRoundTrip } = await import('./round-trip.js');
    return measureRoundTrip(connection, ROOT_GROUP, this.resources, this.definitions);
  }

  parameterChanged(parameter: Parameter): void {
    for (const { node, control } of this.controls.get(parameter) ?? []) {
      this.server.setControl(node, control, parameter.value);
    }
    if (parameter.name === 'master.pause') this.followPause();
  }

  perform(unit: string, action: string, value: Uint8Array): void {
    const stage = this.stages.get(unit);
    if (!stage) throw new UserError(`${unit} is not running.`, 'See "tapehall status".');
    stage.perform(action, value);
  }

  /** Cuts every tail, by putting a new synth in each one's place. */
  panic(): void {
    for (const stage of this.leaving.keys()) this.dismiss(stage);
    for (const stage of this.stages.values()) stage.restart();
  }

  /** Fades every link, and returns the seconds that this takes. */
  fadeOut(): number {
    this.server.send(this.relink([]));
    return FADE_SECONDS;
  }

  free(): void {
    for (const stage of [...this.stages.values(), ...this.leaving.keys()]) this.dismiss(stage);
    this.adopt([]);
    this.server.send([msg.nodeFree(ROOT_GROUP)]);
  }

  private dismiss(stage: Stage): void {
    clearTimeout(this.leaving.get(stage));
    this.leaving.delete(stage);
    stage.free();
  }

  private async createRoot(chain: readonly ChainUnit[]): Promise<void> {
    const reply = await this.server.tree?.(ROOT_GROUP);
    const root = reply && readTree(reply);
    const input = wiringDef('input');
    const found = root ? descendantsOf(root) : [];
    this.lastNode = Math.max(this.sentinel, ...found.map(({ id }) => id));
    // Each answer takes a JACK period or two, so all are tried at once before one at a time.
    await this.definitions.load(input, this.linkDef, ...chain.map(defOf));
    if (!(await this.definitions.load(input, this.linkDef))) {
      throw new UserError('scsynth lacks the standard UGens.', 'Install SuperCollider 3.13.');
    }
    if (root && found.some(({ id, def }) => id === this.sentinel && def === input.name))
      this.inherit(root, chain);
    else {
      this.server.send([
        root ? msg.groupFreeAll(ROOT_GROUP) : msg.groupNew(ROOT_GROUP, msg.AddActions.TAIL, 0),
        msg.synthNew(input.name, this.sentinel, msg.AddActions.HEAD, ROOT_GROUP, {
          out: INPUT_BUS,
          clock: CLOCK_BUS,
        }),
      ]);
    }
    this.hasRoot = true;
  }

  /** Takes over the units that an earlier daemon left playing, and frees the rest. */
  private inherit(root: FoundNode, chain: readonly ChainUnit[]): void {
    const waiting = [...chain];
    const isLink = ({ def, controls }: FoundNode) =>
      def === this.linkDef.name && controls.gate === 1;
    const strays = root.children.flatMap(({ id: group, children }) => {
      const unit = waiting.find((one) => children.some(({ def }) => def === defOf(one).name));
      const synth = unit && children.find(({ def }) => def === defOf(unit).name);
      if (!synth || !children.some(isLink) || !synth.controls.out)
        return group === this.sentinel ? [] : [group];
      waiting.splice(waiting.indexOf(unit), 1);
      this.stages.set(unit.name, new Stage(unit, defOf(unit), this.resources, { group, synth }));
      for (const { id: node, controls } of children.filter(isLink)) {
        const { in: from = 0, out: to = 0, times = 1 } = controls;
        this.links.set(keyOf({ from, to, settings: { times } }), { from, node });
      }
      return children.filter((child) => child !== synth && !isLink(child)).map(({ id }) => id);
    });
    // One that was fading out may have gone by itself.
    this.server.send([msg.error(-1), ...strays.map((node) => msg.nodeFree(node))]);
  }

  private async loadStages(chain: readonly ChainUnit[]): Promise<Stage[]> {
    const stages: Stage[] = [];
    const rejected: string[] = [];
    for (const unit of chain) {
      const def = defOf(unit);
      const running = this.stages.get(unit.name);
      if (running?.def.name === def.name && isSameWiring(running.unit, unit))
        stages.push(Object.assign(running, { unit }));
      else if (await this.definitions.load(def)) stages.push(new Stage(unit, def, this.resources));
      else rejected.push(unit.name);
    }
    this.rejected = rejected;
    return stages;
  }

  private adopt(stages: readonly Stage[]): void {
    this.stages = new Map(stages.map((stage) => [stage.unit.name, stage]));
    this.controls = new Map(
      stages.flatMap((stage) =>
        [...stage.unit.parameters].map(([key, parameter]) => [parameter, stage.controlsOf(key)]),
      ),
    );
  }

  /** The units are stopped once the master has faded, and started before it comes back. */
  private followPause(): void {
    const valueOf = (key: string) =>
      this.stages.get('master')?.unit.parameters.get(key)?.value ?? 0;
    const run = (flag: number) =>
      this.server.send(
        [...this.stages.values()].slice(0, -1).map(({ group }) => msg.nodeRun(group, flag)),
      );
    clearTimeout(this.pausing);
    if (valueOf('pause') === 0) run(1);
    else this.pausing = setTimeout(run, (valueOf('fade') + MARGIN_SECONDS) * 1000, 0).unref();
  }

  private relink(stages: readonly Stage[], removed: readonly Stage[] = []): Command[] {
    const wanted = new Map(
      linksOf(this.chain, stages, this.isHeard).map((link) => [keyOf(link), link]),
    );
    const commands: Command[] = [];
    for (const [key, { node, from }] of this.links) {
      if (wanted.has(key)) continue;
      const exit = removed.find(({ outBus }) => outBus === from)?.exit(stages);
      commands.push(msg.nodeSet(node, { gate: 0, fadeOut: FADE_SECONDS, ...exit }));
      this.links.delete(key);
    }
    for (const [key, { from, to, group, settings }] of wanted) {
      if (this.links.has(key)) continue;
      const node = this.resources.nextNode();
      const place = to === OUTPUT_BUS ? msg.AddActions.TAIL : msg.AddActions.HEAD;
      const controls = { in: from, out: to, fadeIn: this.fadeIn, ...settings };
      commands.push(msg.synthNew(this.linkDef.name, node, place, group, controls));
      this.links.set(key, { from, node });
    }
    return commands;
  }

  private async requireSuccess(): Promise<void> {
    const [failure] = await this.server.sync();
    if (failure !== undefined) throw new UserError(`scsynth refused a command: ${failure}`);
  }
}
