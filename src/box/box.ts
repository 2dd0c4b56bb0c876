import { LiveAudio } from '../audio/live-audio.js';
import type { Device } from '../devices/device.js';
import type { ElementEvent } from '../shared/element-event.js';
import type { Log } from '../shared/log.js';
import { Signal } from '../shared/signal.js';
import type { MonitorEvent, Status } from './api/protocol.js';
import { handleRequest } from './control/handlers.js';
import { ControlServer } from './control/server.js';
import { Instrument } from './instrument.js';
import type { RigDevice } from './resolve/devices.js';
import type { Rig } from './resolve/rig.js';

/** The running instrument: it wires the parts, and starts and stops them in order. */
export class Box {
  readonly instrument: Instrument;
  readonly events = new Signal<MonitorEvent>();
  private readonly audio: LiveAudio | undefined;
  private readonly devices: (RigDevice & { device: Device })[];
  private readonly control: ControlServer;

  constructor(rig: Rig, home: string, log: Log) {
    this.instrument = new Instrument(rig, log);
    if (rig.audio !== 'none') {
      this.audio = new LiveAudio(rig.audio, this.instrument.chain, (text) => log(`audio: ${text}`));
      this.instrument.sound = this.audio;
    }
    this.devices = [...rig.devices.values()].map((entry) => ({
      ...entry,
      device: entry.model.connect({
        emit: (event) => this.receive(entry.name, event),
        log: (text) => log(`${entry.name}: ${text}`),
      }),
    }));
    this.control = new ControlServer(home, (request, caller) =>
      Promise.resolve(handleRequest(this, request, caller)),
    );
  }

  async start(): Promise<void> {
    await this.control.start();
    try {
      await Promise.all([this.audio?.start(), ...this.devices.map(({ device }) => device.start())]);
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  async stop(): Promise<void> {
    await Promise.all([this.audio?.stop(), ...this.devices.map(({ device }) => device.stop())]);
    await this.control.stop();
  }

  async status(): Promise<Status> {
    const audio = (await this.audio?.status()) ?? { state: 'none', pid: null };
    const { rig, page } = this.instrument;
    const devices = this.devices.map(
      ({ name, profile, model, device }) =>
        [name, { ...device.status(), port: model.port, profile }] as const,
    );
    return {
      pid: process.pid,
      rig: rig.file,
      page: page ?? null,
      pages: rig.pages,
      audio,
      devices: Object.fromEntries(devices),
    };
  }

  private receive(device: string, event: ElementEvent): void {
    this.instrument.play(device, event);
    if (!this.events.isHeard) return;
    const { element, value, raw, steps } = event;
    this.events.send({ device, element, value, raw, steps });
  }
}
