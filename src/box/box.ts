import { LiveAudio } from '../audio/live-audio.js';
import type { Action } from '../mapping/mapping.js';
import { positionOf } from '../params/curve.js';
import { formatValue } from '../params/value-text.js';
import type { ElementEvent } from '../shared/element-event.js';
import type { Log } from '../shared/log.js';
import { Signal } from '../shared/signal.js';
import type { MonitorEvent, Status } from './api/protocol.js';
import { handleRequest } from './control/handlers.js';
import { ControlServer } from './control/server.js';
import { DeviceSet } from './device-set.js';
import { Display } from './display.js';
import { Instrument } from './instrument.js';
import type { Rig } from './resolve/rig.js';

/** The running instrument: it wires the parts, and starts and stops them in order. */
export class Box {
  readonly instrument: Instrument;
  readonly events = new Signal<MonitorEvent>();
  private readonly audio: LiveAudio | undefined;
  private readonly devices: DeviceSet;
  private readonly control: ControlServer;
  private readonly display = new Display(() => {
    const { page = 'Tapehall', rig } = this.instrument;
    const corner = rig.pages.length > 1 ? `${rig.pages.indexOf(page) + 1}/${rig.pages.length}` : '';
    return { page, corner, faults: this.devices.faults() };
  });

  constructor(rig: Rig, home: string, log: Log) {
    this.instrument = new Instrument(rig, log);
    if (rig.audio !== 'none') {
      this.audio = new LiveAudio(rig.audio, this.instrument.chain, (text) => log(`audio: ${text}`));
      this.instrument.sound = this.audio;
    }
    this.devices = new DeviceSet((name) => ({
      emit: (event) => this.receive(name, event),
      log: (text) => log(`${name}: ${text}`),
    }));
    this.control = new ControlServer(home, (request, caller) =>
      Promise.resolve(handleRequest(this, request, caller)),
    );
    this.instrument.done.listen((action) => this.announce(action));
    this.display.screens.listen((screen) =>
      this.devices.all().forEach((one) => one.display?.(screen)),
    );
  }

  async start(): Promise<void> {
    await this.control.start();
    const opening = this.devices.reconcile(this.instrument.rig.devices);
    try {
      await Promise.all([this.audio?.start(), opening]);
    } catch (error) {
      await opening;
      await this.stop();
      throw error;
    }
    this.display.start();
  }

  async stop(): Promise<void> {
    this.display.stop();
    await Promise.all([this.audio?.stop(), this.devices.reconcile(new Map())]);
    await this.control.stop();
  }

  async status(): Promise<Status> {
    const audio = (await this.audio?.status()) ?? { state: 'none', pid: null };
    const { rig, page } = this.instrument;
    const devices = this.devices.status();
    return {
      pid: process.pid,
      rig: rig.file,
      page: page ?? null,
      pages: rig.pages,
      audio,
      devices,
    };
  }

  private announce(action: Action): void {
    if (action.type === 'page') this.display.show();
    if (action.type !== 'set' && action.type !== 'waiting') return;
    this.display.show(() => {
      const { name, spec, value } = this.instrument.parameter(action.name);
      const position = positionOf({ from: spec.min, to: spec.max, curve: spec.curve }, value);
      const hint = action.type === 'waiting' ? `turn ${action.turn}` : undefined;
      return { subject: name, value: formatValue(spec, value), position, hint };
    });
  }

  private receive(device: string, event: ElementEvent): void {
    this.instrument.play(device, event);
    if (!this.events.isHeard) return;
    const { element, value, raw, steps } = event;
    this.events.send({ device, element, value, raw, steps });
  }
}
