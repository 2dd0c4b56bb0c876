import { SCHEDULE, type Action } from '../mapping/mapping.js';
import { stateFolder } from '../rig/history.js';
import { StateFile, type State } from '../rig/state.js';
import type { ElementEvent } from '../shared/element-event.js';
import { messageOf, UserError } from '../shared/errors.js';
import type { Log, RecentLog } from '../shared/log.js';
import { Signal } from '../shared/signal.js';
import { Alarm } from './alarm.js';
import type { MonitorEvent, Status } from './api/protocol.js';
import { handleRequest } from './control/handlers.js';
import { ControlServer } from './control/server.js';
import { DeviceSet } from './device-set.js';
import { Display, type Backdrop } from './display.js';
import { Health } from './health/health.js';
import { Instrument } from './instrument/instrument.js';
import { Learner } from './learner.js';
import { Lights } from './lights.js';
import { Memory } from './memory.js';
import { effectsOf, noticeOf } from './notices.js';
import { PanelDoor } from './panel-door.js';
import { PanelLearning } from './panel-learning.js';
import { ControlHistory } from './recording/control-history.js';
import { Recorder } from './recording/recorder.js';
import { Reports } from './reports.js';
import { carryOutRequest } from './requests.js';
import type { Rig } from './resolve/rig.js';
import type { Demand, RigKeeper } from './rig-keeper.js';
import { Scheduler } from './scheduler.js';
import { SoundSide } from './sound-side.js';
import { startPicture } from './start-picture.js';
import { TapeDeck } from './tape/deck.js';
import { ModemEars } from './tape/ears.js';

/** The running instrument: it wires the parts, and starts and stops them in order. */
export class Box {
  readonly events = new Signal<MonitorEvent>();
  /** Each event as it came, for those who need no account of what it did. */
  readonly moves = new Signal<{ device: string; event: ElementEvent }>();
  readonly log: Log;
  readonly panel: PanelDoor;
  readonly instrument: Instrument;
  readonly sound: SoundSide;
  readonly learner: Learner;
  readonly ears: ModemEars;
  readonly deck: TapeDeck;
  readonly recorder: Recorder;
  readonly memory: Memory;
  readonly panelLearning: PanelLearning;
  readonly reports = new Reports(() => this.instrument.rig);
  /** Sent when the home's show has been changed for another. */
  readonly showChanged = new Signal<void>();
  readonly health = new Health(this);
  readonly history = new ControlHistory(() => this.instrument.state());
  readonly display = new Display(() => this.backdrop());
  readonly devices = new DeviceSet((name) => ({
    emit: (event) => this.receive(name, event),
    log: (text) => this.log(`${name}: ${text}`),
    changed: (isThere) => (isThere ? this.lights.renew(name) : this.instrument.letGo(name)),
    tick: () => this.instrument.clockTick(name),
  }));
  private readonly lights: Lights;
  private readonly control: ControlServer;
  private readonly stored: State | undefined;
  private readonly scheduler = new Scheduler((element) =>
    this.receive(SCHEDULE, { element, kind: 'trigger', value: 1, raw: 1 }),
  );
  lastDevice = '';
  lastTouched: string | undefined;

  constructor(
    rig: Rig,
    readonly keeper: RigKeeper,
    readonly home: string,
    readonly recentLog: RecentLog,
  ) {
    const log = (this.log = recentLog.log);
    const alarm = new Alarm(() => this.instrument.tick());
    this.sound = new SoundSide(
      home,
      (text) => log(`audio: ${text}`),
      (unit, value) => {
        const event = this.reports.take(unit, value);
        if (event) this.receive(unit, event);
      },
    );
    const instrument = new Instrument(rig, keeper.presets, {
      log,
      sound: this.sound,
      now: () => performance.now(),
      wakeAt: (time) => alarm.set(time),
      send: ({ device, outlet, value, args }) =>
        this.devices.get(device)?.send?.(outlet, value, args),
      request: (action) =>
        void carryOutRequest(this, action).then(this.lights.changed, (error: unknown) => {
          log(messageOf(error));
          this.display.warn(messageOf(error));
        }),
      isRecording: () => this.recorder.file !== undefined,
    });
    const stateFile = new StateFile(stateFolder(home, rig.file));
    this.stored = stateFile.read(log);
    if (this.stored) instrument.restore(this.stored);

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
    this.panel = new PanelDoor(home, log);
    this.deck = new TapeDeck(this);
    this.recorder = new Recorder(this.sound.taps, this.say);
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
    await this.control.start(this.log);
    const { rig, values } = this.instrument;
    const opening = this.devices.reconcile(rig.devices);
    try {
      // With a rig to fall back on, what becomes of one that will not play is the keeper's to say.
      const playing = this.sound.play(rig.audio, values.chain, this.keeper.hasFallback);
      await Promise.all([playing, opening]);
    } catch (error) {
      await opening;
      await this.stop();
      throw error;
    }
    this.display.start(await startPicture(rig.file, this.log));
    this.health.start();
    this.scheduler.follow(rig.schedule);
    this.ears.reconcile();
    await this.keeper.follow(rig, {
      sound: this.sound,
      apply: (next, demand) => this.apply(next, demand),
    });
    // It was left playing the last good rig, whose units the first may not have had.
    if (this.stored && this.instrument.rig !== rig) this.instrument.restore(this.stored);
    await this.panel.resume();
  }

  async stop(): Promise<void> {
    this.panelLearning.stop();
    this.display.stop();
    this.ears.stop();
    this.health.stop();
    this.scheduler.follow([]);
    await this.panel.stop();
    await this.recorder.stop();
    await this.keeper.stop();
    await Promise.all([this.sound.stop(), this.devices.reconcile(new Map())]);
    await this.instrument.stop();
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
      silencedBy: this.instrument.silencedBy,
      recording: this.recorder.file ?? null,
      audio,
      devices: this.devices.status(),
      faults: this.faults(),
    };
  }

  /** Tells the log and the display. */
  readonly say = (message: string): void => {
    this.log(message);
    this.display.show(() => ({ message }));
  };

  /** The knob path. */
  receive(device: string, event: ElementEvent): void {
    if (this.lights.hear(device, event)) return;
    this.lastDevice = device;
    if (this.instrument.engine.listensTo(device, event.element)) this.history.note(device, event);
    const actions = this.panelLearning.take(device, event)
      ? []
      : this.instrument.play(device, event);
    this.learner.hear(device, event);
    if (this.moves.isHeard) this.moves.send({ device, event });
    if (!this.events.isHeard) return;
    const { element, value, raw, steps } = event;
    this.instrument.outcomeOf(actions, (done) => {
      const { moved, why } = effectsOf(done, this.instrument);
      const reason = done.length > 0 ? why : this.instrument.engine.explain(device, element);
      this.events.send({ device, element, value, raw, steps, moved, why: reason });
    });
  }

  /** If the new rig's sound will not start, the old rig is put back. */
  private async apply(rig: Rig, demand: Demand): Promise<void> {
    const { instrument } = this;
    await instrument.prepare(rig);
    const [old, state] = [instrument.rig, instrument.state()];
    try {
      instrument.load(rig);
      await this.sound.play(rig.audio, instrument.values.chain, demand === 'keep trying');
      if (demand === 'sound now' && !(await this.sound.isSounding()))
        throw new UserError(this.sound.setback()?.message ?? 'The sound server does not answer.');
    } catch (error) {
      instrument.load(old);
      instrument.restore(state);
      await this.sound.play(old.audio, instrument.values.chain, true);
      throw error;
    }
    await this.devices.reconcile(rig.devices);
    this.lights.renew();
    this.scheduler.follow(rig.schedule);
    this.ears.reconcile();
    this.display.repeat();
    this.memory.changed();
  }

  private announce(action: Action): void {
    if (action.type === 'set') this.lastTouched = action.name;
    if (action.type === 'fault') this.display.warn(action.message);
    else this.display.show(() => noticeOf(action, this.instrument));
  }

  private faults(): string[] {
    return [
      ...this.keeper.faults(),
      ...(this.memory.fault === undefined ? [] : ['cannot save']),
      ...this.health.faults(),
      ...this.sound.faults(),
      ...this.devices.faults(),
      ...this.instrument.rig.modules.stops().map(({ brief }) => brief),
      ...this.instrument.breakages.list().map(({ fault }) => fault),
    ];
  }

  private backdrop(): Backdrop {
    const { page, song, rig, isLocked } = this.instrument;
    const { pages } = rig;
    const place = pages.length > 1 ? `${pages.indexOf(page ?? '') + 1}/${pages.length}` : '';
    return {
      page: page ?? song ?? 'Tapehall',
      corner: isLocked ? 'LOCK' : this.recorder.file ? 'REC' : place,
      faults: this.faults(),
    };
  }
}
