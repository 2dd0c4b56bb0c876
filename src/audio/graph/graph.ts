import { setTimeout as sleep } from 'node:timers/promises';
import * as msg from '@supercollider/server/lib/osc/msg.js';
import type { Parameter } from '../../params/parameter.js';
import { Timeline } from '../../params/timeline.js';
import { UserError } from '../../shared/errors.js';
import type { Connection } from '../server/connection.js';
import type { SynthServer } from '../synth-server.js';
import { INPUT, isModulator, type ChainUnit } from '../unit.js';
import { adopt } from './adoption.js';
import { BeatSynth } from './beat-synth.js';
import type { BlockClock } from './block-clock.js';
import { INPUT_BUS } from './buses.js';
import { Cues } from './cues.js';
import { InputSynth } from './input-synth.js';
import {
  descendantsOf,
  differences,
  outOfOrder,
  without,
  type ControlPlace,
  type Difference,
  type Tree,
  type WantedNode,
} from './layout.js';
import { Leavers } from './leavers.js';
import { Links, linksOf } from './links.js';
import { Meters } from './meters.js';
import type { Modulations } from './modulations.js';
import { whyRejected } from './rejection.js';
import { Resources, ROOT_GROUP } from './resources.js';
import { readTree } from './server-tree.js';
import { defOf, FADE_SECONDS, Stage } from './stage.js';
import { Switches } from './switches.js';
import { startTap, type Tap, type TapSource } from './tap.js';

/** What a look at the server's own tree has found. */
export interface Audit {
  /** Units that have freed themselves. They are not started again. */
  readonly ended: readonly string[];
  /** The other differences, in words. They have been put right. */
  readonly mended: readonly string[];
}

/** Makes one server match the chain that the box wants, touching only what differs. */
export class Graph {
  /** The units that the server would not load, and why. The sound passes them by. */
  rejected = new Map<string, string>();
  /** With this off the units play on, but nothing leaves the server. */
  isHeard = true;
  /** The input's synth. While it is there, the server is the one that was set up. */
  readonly sentinel = ROOT_GROUP + 1;
  readonly input: InputSynth;
  readonly clock: BlockClock;
  private stages = new Map<string, Stage>();
  private controls = new Map<Parameter, ControlPlace[]>();
  private chain: readonly ChainUnit[] = [];
  /** What the server has been told to hold. Absent until it has a root. */
  private told: Tree | undefined;
  /** Units that the sound passes by for a moment, as they change places. */
  private aside: readonly Stage[] = [];
  private readonly leavers = new Leavers(() => this.watchClock());
  private readonly switches: Switches;
  private readonly resources: Resources;
  private readonly links: Links;
  private readonly meters: Meters;
  private readonly beat: BeatSynth;
  private readonly cues: Cues;
  /** Absent until a chain has some. */
  private modulations: Modulations | undefined;

  constructor(
    private readonly server: SynthServer,
    private readonly fadeIn = FADE_SECONDS,
    timeline = new Timeline(0),
  ) {
    this.resources = new Resources(server);
    this.switches = new Switches(server, this);
    this.links = new Links(this.resources, fadeIn);
    this.input = new InputSynth(server, this.sentinel);
    this.meters = new Meters(this.resources);
    this.clock = this.resources.clock;
    this.beat = new BeatSynth(this.resources, this.clock, timeline);
    this.cues = new Cues(this.resources, this.beat);
  }

  get running(): Stage[] {
    return [...this.stages.values()];
  }

  /** The parameters of the unit that ends every chain. */
  private get master() {
    return this.chain.at(-1)?.parameters;
  }

  /**
   * Calls must not overlap. A unit whose buffers will not load is rejected if `isLenient`; otherwise
   * this throws, and the chain before plays on.
   */
  async reconcile(
    whole: readonly ChainUnit[],
    leftOut: readonly string[] = [],
    isLenient = false,
  ): Promise<void> {
    const chain = whole.filter(({ name }) => !leftOut.includes(name));
    if (chain.some(({ modulations }) => modulations)) await this.loadModulations();
    if (!this.told) await this.takeRoot(chain);
    const hasBeat = chain.some(({ definition }) => definition.beat);
    if (hasBeat) await this.resources.load(this.beat.def, this.cues.def);
    if (this.modulations) await this.resources.load(...this.modulations.defs);
    const wanted = await this.loadStages(chain, isLenient);
    await this.stepAside(outOfOrder([...wanted.keys()], this.running));
    const added = [...wanted.keys()].filter((stage) => !this.running.includes(stage));
    const removed = this.running.filter((stage) => !wanted.has(stage));
    const held = new Map(removed.map(({ unit, keys }) => [unit.name, keys?.heldNotes()]));
    for (const [stage, unit] of wanted) stage.unit = unit;
    this.chain = whole;
    this.input.parameters = whole.at(-1)?.input ?? new Map();
    this.take([...wanted.keys()]);
    for (const stage of removed) this.ringOut(stage, leftOut.includes(stage.unit.name));
    this.beat.want(hasBeat);
    this.arrange();
    this.watchClock();
    for (const stage of added) stage.begin(held.get(stage.unit.name));
    await this.server.sync();
  }

  /** Cuts every tail, by putting a new synth in each one's place. */
  panic(): void {
    if (!this.told) return;
    for (const stage of this.leavers.all) if (!stage.lastWork) this.leavers.dismiss(stage);
    for (const stage of this.running) stage.clear();
    this.arrange(without(this.told, new Set(this.running.map(({ synth }) => synth))));
  }

  /** Holds the server's tree against the one that is wanted. It must not overlap `reconcile`. */
  async audit(): Promise<Audit> {
    const { told } = this;
    const reply = told && (await this.server.tree?.(ROOT_GROUP, false));
    const found = reply && readTree(reply);
    const nodes = new Set(found && descendantsOf(found).map(({ id }) => id));
    // After a panic the answer is out of date, and with no sentinel the server is about to be replaced.
    if (!found || told !== this.told || !nodes.has(this.sentinel)) return { ended: [], mended: [] };
    const ended = this.running.filter((stage) => stage.canEndItself && !nodes.has(stage.synth));
    if (ended.length > 0) this.take(this.running.filter((stage) => !ended.includes(stage)));
    for (const stage of ended) this.ringOut(stage, true);
    const strangers = [...nodes].filter((id) => id < ROOT_GROUP || id > this.resources.lastNode);
    const known = new Set(descendantsOf(told).map(({ id }) => id));
    const isAsWanted =
      ended.length + strangers.length + differences(this.wantedTree(), found).length === 0;
    const changes = isAsWanted ? [] : this.arrange(found).filter(({ node }) => known.has(node.id));
    this.server.send(strangers.map((id) => msg.nodeFree(id)));
    const mended = [
      ...changes.map(({ node, kind }) => `${node.label} was ${kind}`),
      ...strangers.map(() => "another program's synth was among the units"),
    ];
    return { ended: ended.map(({ unit }) => unit.name), mended: [...new Set(mended)] };
  }

  /** Starts copying the input or the output to a buffer that can be read from outside. */
  tap(source: TapSource): Promise<Tap> {
    return startTap(source, this.resources);
  }

  /** The peaks of the input and of each unit. When they are not wanted, the meters go. */
  async levels(isWanted: boolean): Promise<Map<string, number>> {
    const units = [...this.stages].map(([name, { outBus }]) => [name, outBus] as const);
    const buses = isWanted ? [[INPUT, INPUT_BUS] as const, ...units] : [];
    const peaks = await this.meters.read(buses.map(([, bus]) => bus));
    return new Map(buses.map(([name], index) => [name, peaks[index] ?? 0]));
  }

  /** Where each modulated parameter and each modulator's `value` stands at the moment. */
  async moving(): Promise<Map<string, number>> {
    const sources = this.running
      .filter(({ unit }) => isModulator(unit.definition))
      .map(({ unit, valueBus }) => [`${unit.name}.value`, valueBus] as const);
    const buses = [...sources, ...(this.modulations?.moving() ?? [])];
    if (buses.length === 0) return new Map();
    const values = await this.server.readControls?.(buses.map(([, bus]) => bus));
    return new Map(buses.map(([name], index) => [name, values?.[index] ?? 0]));
  }

  /** In frames, from the output back to the input. */
  async roundTrip(connection: Connection): Promise<number | undefined> {
    const { measureRoundTrip } = await import('./round-trip.js');
    return measureRoundTrip(connection, this.resources);
  }

  stageOf(unit: string): Stage | undefined {
    return this.stages.get(unit);
  }

  unitAt(node: number): string | undefined {
    return this.running.find(({ synth }) => synth === node)?.unit.name;
  }

  /** The unit whose sound a link carries. */
  unitBehind(link: number): string | undefined {
    const bus = this.links.busReadBy(link);
    return this.running.find(({ outBus, outlet }) => outBus === bus || outlet === link)?.unit.name;
  }

  cue(unit: string, beat: number, controls: Record<string, number>): void {
    const stage = this.stages.get(unit);
    if (stage) this.cues.add(stage.synth, beat, controls);
  }

  /** Where only one input has anything behind it, that goes to both sides. */
  setInputs(count: number | undefined): void {
    if (this.input.isMono === (count === 1)) return;
    this.input.isMono = count === 1;
    if (this.told) this.server.send([this.input.refresh()]);
  }

  parameterChanged(parameter: Parameter): void {
    const places = this.modulations?.placesOf(parameter) ?? this.controls.get(parameter) ?? [];
    for (const { node, control, isInBeats } of places) {
      this.server.setControl(node, control, isInBeats ? parameter.beats : parameter.value);
    }
    if (parameter === this.master?.get('pause')) this.switches.followPause(this.master);
    if (parameter.spec.silences && this.told) this.server.send(this.switches.muting(this.chain));
  }

  perform(unit: string, action: string, value: Uint8Array): void {
    const stage = this.stages.get(unit);
    if (!stage) throw new UserError(`${unit} is not running.`, 'See "tapehall status".');
    stage.perform(action, value);
  }

  /** Fades every link, and returns the seconds that this takes. Nothing is mended after it. */
  fadeOut(): number {
    this.told = undefined;
    this.server.send(this.links.follow([]));
    return FADE_SECONDS;
  }

  free(): void {
    this.switches.free();
    this.clock.watch(false);
    this.beat.free();
    this.modulations?.free();
    for (const stage of [...this.running, ...this.leavers.all]) this.leavers.dismiss(stage);
    this.take([]);
    this.server.send([msg.nodeFree(ROOT_GROUP)]);
  }

  /** The one step that a start, an edit, a panic, an adoption and a repair all end in. */
  private arrange(found = this.told): Difference[] {
    if (!found) return [];
    const exitOf = (bus: number) => this.leavers.all.find(({ outBus }) => outBus === bus)?.exit;
    const linked = this.running.filter((stage) => !this.aside.includes(stage));
    const fades = this.links.follow(linksOf(this.chain, linked, this.isHeard), exitOf);
    this.modulations?.follow(this.stages);
    const wanted = this.wantedTree();
    const changes = differences(wanted, found);
    this.told = wanted;
    this.server.send([
      ...changes.map(({ command }) => command),
      ...(this.modulations?.refresh() ?? []),
      ...this.running.flatMap((stage) => stage.refresh()),
      this.input.refresh(),
      ...this.switches.muting(this.chain),
      // One that a unit has taken with it is not there to fade.
      ...fades.flatMap((fade) => [msg.error(-1), fade]),
    ]);
    this.switches.followPause(this.master);
    return changes;
  }

  /**
   * Fades units out of the signal's path before they are moved. A link whose ends changed places
   * would be a block late from then on, and click.
   */
  private async stepAside(moving: readonly Stage[]): Promise<void> {
    if (moving.length === 0 || this.server.offline) return;
    this.aside = moving;
    try {
      this.arrange();
      await this.server.drain?.();
      await sleep(FADE_SECONDS * 1000);
      await this.server.drain?.();
    } finally {
      this.aside = [];
    }
  }

  private wantedTree(): WantedNode {
    const input = this.input.node();
    const units = this.running.map((stage) => {
      const { before, after } = this.links.nodesOf(stage);
      return {
        id: stage.group,
        label: stage.unit.name,
        children: [...before, ...stage.nodes(), ...after],
      };
    });
    return {
      id: ROOT_GROUP,
      label: 'the chain',
      children: [input, ...this.beat.nodes(), ...(this.modulations?.nodes() ?? []), ...units],
    };
  }

  private ringOut(stage: Stage, isFaulty: boolean): void {
    this.leavers.add(stage, isFaulty, this.stages.has(stage.unit.name));
  }

  private watchClock(): void {
    const stages = [...this.running, ...this.leavers.all];
    this.clock.watch(stages.some(({ unit }) => unit.definition.beat));
  }

  private async loadModulations(): Promise<void> {
    const { Modulations } = await import('./modulations.js');
    const { resources, clock, fadeIn } = this;
    const modulations = (this.modulations ??= new Modulations(resources, clock, fadeIn, () =>
      this.arrange(),
    ));
    resources.settingOf = (parameter) => modulations.settingOf(parameter);
  }

  /** Makes the root group, or takes over what an earlier daemon left playing in it. */
  private async takeRoot(chain: readonly ChainUnit[]): Promise<void> {
    const { resources } = this;
    const input = this.input.def;
    this.server.send([msg.error(-1), msg.groupNew(ROOT_GROUP, msg.AddActions.TAIL, 0)]);
    const reply = await this.server.tree?.(ROOT_GROUP, true);
    const root = reply ? readTree(reply) : { id: ROOT_GROUP, controls: {}, children: [] };
    resources.lastNode = Math.max(this.sentinel, ...descendantsOf(root).map(({ id }) => id));
    // Each answer takes a JACK period or two, so all are tried at once before one at a time.
    await resources.load(input, resources.link, ...chain.map(defOf));
    if (!(await resources.load(input, resources.link))) {
      throw new UserError('scsynth lacks the standard UGens.', 'Install SuperCollider 3.13.');
    }
    const ours = root.children.find(({ id, def }) => id === this.sentinel && def === input.name);
    const beat = ours && root.children.find(({ def }) => def === this.beat.def.name);
    if (beat) this.beat.inherit(beat);
    const moving = ours && this.modulations?.inherit(root.children);
    const others = root.children.filter((node) => ![ours, beat, moving].includes(node));
    const { stages, strays } = adopt(others, ours ? chain : [], this.links, resources);
    // One that was fading out may have gone by itself.
    this.server.send(strays.flatMap((node) => [msg.error(-1), msg.nodeFree(node)]));
    this.take(stages);
    this.told = without(root, new Set(strays));
  }

  /** A stage for each unit: the one that is running if it will do, or else a new one, ready to start. */
  private async loadStages(
    chain: readonly ChainUnit[],
    isLenient: boolean,
  ): Promise<Map<Stage, ChainUnit>> {
    const [stages, rejected] = [new Map<Stage, ChainUnit>(), new Map<string, string>()];
    try {
      for (const unit of chain) {
        const [def, running] = [defOf(unit), this.stages.get(unit.name)];
        if (running?.canPlay(unit)) stages.set(running, unit);
        else if (await this.resources.load(def)) {
          const stage = new Stage(unit, def, this.resources);
          stages.set(stage, unit);
          const failure = await stage.prepare();
          if (failure === undefined) continue;
          if (!isLenient) throw new UserError(`scsynth cannot load ${unit.name}: ${failure}`);
          rejected.set(unit.name, `a buffer will not load (${failure})`);
          stages.delete(stage);
          stage.free();
        } else rejected.set(unit.name, await whyRejected(unit.definition, this.resources));
      }
    } catch (error) {
      for (const stage of stages.keys()) if (!this.running.includes(stage)) stage.free();
      throw error;
    }
    this.rejected = rejected;
    return stages;
  }

  private take(stages: readonly Stage[]): void {
    this.stages = new Map(stages.map((stage) => [stage.unit.name, stage]));
    this.controls = new Map(
      stages.flatMap((stage) =>
        [...stage.unit.parameters].map(([key, parameter]) => [parameter, stage.controlsOf(key)]),
      ),
    );
    for (const [control, parameter] of this.input.parameters)
      this.controls.set(parameter, [{ node: this.sentinel, control }]);
  }
}
