import type { Action, CommandAction } from '../mapping/mapping.js';
import { stateFolder } from '../rig/history.js';
import { StateFile } from '../rig/state.js';
import type { ElementEvent } from '../shared/element-event.js';
import { messageOf, UserError } from '../shared/errors.js';
import type { Log } from '../shared/log.js';
import { Signal } from '../shared/signal.js';
import { Alarm } from './alarm.js';
import type { MonitorEvent, Status } from './api/protocol.js';
import { handleRequest } from './control/handlers.js';
import { ControlServer } from './control/server.js';
import { DeviceSet } from './device-set.js';
import { Display, type Backdrop } from './display.js';
import { Instrument } from './instrument/instrument.js';
import { Learner } from './learner.js';
import { Lights } from './lights.js';
import { Memory } from './memory.js';
import { effectsOf, noticeOf } from './notices.js';
import { PanelLearning } from './panel-learning.js';
import type { Rig } from './resolve/rig.js';
import type { RigKeeper } from './rig-keeper.js';
import { SoundSide } from './sound-side.js';
import { TapeDeck } from './tape/deck.js';
import { ModemEars } from './tape/ears.js';

/** The running instrument: it wires the parts, and starts and stops them in order. */
export class Box {
  readonly events = new Signal<MonitorEvent>();
  readonly instrument: Instrument;
  readonly sound: SoundSide;
  readonly learner: Learner;
  readonly ears: ModemEars;
  readonly deck: TapeDeck;
  readonly display = new Display(() => this.backdrop());
  readonly devices = new DeviceSet((name) => ({
    emit: (event) => this.receive(name, event),
    log: (text) => this.log(`${name}: ${text}`),
    changed: (isThere) => (isThere ? this.lights.renew(name) : this.instrument.letGo(name)),
    tick: () => this.instrument.clockTick(name),
  }));
  private readonly lights: Lights;
  private readonly memory: Memory;
  private readonly panelLearning: PanelLearning;
  private readonly control: ControlServer;
  private lastDevice = '';
  private lastTouched: string | undefined;

  constructor(
    rig: Rig,
    readonly keeper: RigKeeper,
    readonly home: string,
    readonly log: Log,
  ) {
    const alarm = new Alarm(() => this.instrument.tick());
    this.sound = new SoundSide((text) => log(`audio: ${text}`));
    const instrument = new Instrument(rig, keeper.presets, {
      log,
      sound: this.sound,
      now: () => performance.now(),
      wakeAt: (time) => alarm.set(time),
      send: ({ device, outlet, value, args }) =>
        this.devices.get(device)?.send?.(outlet, value, args),
      request: (action) => this.request(action),
    });
    const stateFile = new StateFile(stateFolder(home, rig.file));
    const state = stateFile.read(log);
    if (state) instrument.restore(state);

    this.instrument = instrument;
    this.memory = new Memory(stateFile, () => instrument.state(), log);
    this.lights = new Lights(instrument.engine, this.devices);
    this.learner = new Learner(instrument, keeper);
    this.ears = new ModemEars(
      instrument,
      this.sound.taps,
      (unit, event) => this.receive(unit, event),
      log,
    );
    this.deck = new TapeDeck(this);
    this.panelLearning = new PanelLearning(instrument, this.learner, this.display);
    this.control = new ControlServer(home, (request, caller) =>
      Promise.resolve(handleRequest(this, request, caller)),
    );
    instrument.done.listen((action) => this.announce(action));
    for (const follow of [this.memory.changed, this.lights.changed]) {
      instrument.done.listen(follow);
      instrument.values.changes.listen(follow);
    }
    this.display.screens.listen((screen) =>
      this.devices.all().forEach((one) => one.display?.(screen)),
    );
  }

  async start(): Promise<void> {
    await this.control.start();
    const { rig, values } = this.instrument;
    const opening = this.devices.reconcile(rig.devices);
    try {
      await Promise.all([this.sound.play(rig.audio, values.chain), opening]);
    } catch (error) {
      await opening;
      await this.stop();
      throw error;
    }
    this.display.start();
    this.ears.reconcile();
    await this.keeper.follow(rig, (next) => this.apply(next));
  }

  async stop(): Promise<void> {
    this.panelLearning.stop();
    this.display.stop();
    this.ears.stop();
    await this.keeper.stop();
    await Promise.all([this.sound.stop(), this.devices.reconcile(new Map())]);
    await this.memory.stop();
    await this.control.stop();
  }

  async status(): Promise<Status> {
    const audio = await this.sound.status();
    const { rig, page, recall, song, tempo, isLocked } = this.instrument;
    return {
      pid: process.pid,
      rig: rig.file,
      rigError: this.keeper.refusal,
      page: page ?? null,
      pages: rig.pages,
      preset: recall.current ?? null,
      song: song ?? null,
      tempo,
      locked: isLocked,
      audio,
      devices: this.devices.status(),
      faults: this.faults(),
    };
  }

  async savePreset(typed = this.instrument.recall.current): Promise<string> {
    const { recall } = this.instrument;
    if (typed === undefined) throw new UserError('No preset is current.', 'Give it a name.');
    const name = await recall.presets.save(typed, recall.capture());
    recall.current = name;
    this.instrument.done.send({ type: 'command', name: 'preset.save', value: name });
    return name;
  }

  /** The knob path. */
  receive(device: string, event: ElementEvent): void {
    if (this.lights.hear(device, event)) return;
    this.lastDevice = device;
    const actions = this.panelLearning.take(device, event)
      ? []
      : this.instrument.play(device, event);
    this.learner.hear(device, event);
    if (!this.events.isHeard) return;
    const { element, value, raw, steps } = event;
    const { moved, why } = effectsOf(actions, this.instrument);
    const reason = actions.length > 0 ? why : this.instrument.engine.explain(device, element);
    this.events.send({ device, element, value, raw, steps, moved, why: reason });
  }

  /** If the new rig's sound will not start, the old rig is put back. */
  private async apply(rig: Rig): Promise<void> {
    const { instrument } = this;
    const [old, state] = [instrument.rig, instrument.state()];
    try {
      instrument.load(rig);
      await this.sound.play(rig.audio, instrument.values.chain);
    } catch (error) {
      instrument.load(old);
      instrument.restore(state);
      await this.sound.play(old.audio, instrument.values.chain);
      throw error;
    }
    await this.devices.reconcile(rig.devices);
    this.lights.renew();
    this.ears.reconcile();
    this.display.repeat();
    this.memory.changed();
  }

  private request({ name, value }: CommandAction): void {
    const failed = (error: unknown) => {
      this.log(messageOf(error));
      this.display.show(() => ({ message: messageOf(error) }));
    };
    if (name === 'box.learn') this.panelLearning.press(this.lastDevice, this.lastTouched);
    if (name === 'box.undo') this.keeper.edit((editor) => editor.undo()).catch(failed);
    if (name === 'preset.save') this.savePreset(value).catch(failed);
    if (name === 'tape.load') this.deck.toggleLoading().catch(failed);
    if (name.startsWith('tape.save'))
      this.deck.save(name === 'tape.save' ? 'preset' : 'rig', value).catch(failed);
  }

  private announce(action: Action): void {
    if (action.type === 'set') this.lastTouched = action.name;
    this.display.show(() => noticeOf(action, this.instrument));
  }

  private faults(): string[] {
    return [
      ...(this.keeper.refusal === undefined ? [] : ['the rig has a mistake']),
      ...(this.memory.fault === undefined ? [] : ['cannot save']),
      ...this.devices.faults(),
    ];
  }

  private backdrop(): Backdrop {
    const { page, song, rig, isLocked } = this.instrument;
    const { pages } = rig;
    const place = pages.length > 1 ? `${pages.indexOf(page ?? '') + 1}/${pages.length}` : '';
    return {
      page: page ?? song ?? 'Tapehall',
      corner: isLocked ? 'LOCK' : place,
      faults: this.faults(),
    };
  }
}
