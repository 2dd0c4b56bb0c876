import { join } from 'node:path';
import { LiveAudio, type AudioStatus } from '../audio/live-audio.js';
import { CardPicker } from '../audio/server/card-picker.js';
import { FoundServer } from '../audio/server/found-server.js';
import { Mixer } from '../audio/server/mixer.js';
import { OwnServers } from '../audio/server/own-servers.js';
import { ProcessFile } from '../audio/server/process-file.js';
import type { Servers } from '../audio/server/servers.js';
import { ServiceServers } from '../audio/server/service-servers.js';
import type { AudioSettings } from '../audio/settings.js';
import { Taps } from '../audio/taps/taps.js';
import type { ChainUnit, Note } from '../audio/unit.js';
import type { Parameter } from '../params/parameter.js';
import { mixerFiles } from '../rig/mixer-files.js';
import { parseEndpoint } from '../shared/endpoint.js';
import { UserError } from '../shared/errors.js';
import type { Log } from '../shared/log.js';
import type { Sound } from './instrument/host.js';
import { withBootCard } from './system/card.js';

const NONE = JSON.stringify('none');

/** The box's sound, whatever its rig's `audio` says at the moment. */
export class SoundSide implements Sound {
  readonly taps = new Taps();
  private audio: LiveAudio | undefined;
  private chain: readonly ChainUnit[] = [];
  private meterReaders = 0;
  private guest: ChainUnit | undefined;
  /** Absent until the first rig. */
  private settings: string | undefined;

  constructor(
    private readonly home: string,
    private readonly log: Log,
    private readonly report: (unit: string, value: number) => void,
  ) {}

  /** Throws if there is no sound to act on. */
  requireRunning(): LiveAudio {
    if (this.audio?.graph) return this.audio;
    if (this.audio)
      throw new UserError('There is no sound at the moment.', this.audio.fault ?? 'Try again.');
    throw new UserError('This box has no sound.', 'Take "audio: none" out of the rig.');
  }

  /** Starts the servers again only if the settings have changed. Throws if they will not start. */
  async play(settings: AudioSettings | 'none', chain: readonly ChainUnit[]): Promise<void> {
    this.chain = chain;
    if (JSON.stringify(settings) === this.settings) {
      await this.audio?.setChain(this.wholeChain());
      return;
    }
    const isChange = this.settings !== undefined;
    await this.stop();
    if (settings === 'none') return;
    const servers = this.serversFor(settings);
    if (isChange && servers instanceof ServiceServers) servers.end();
    this.audio = new LiveAudio(servers, this.wholeChain(), this.taps, this.log, this.report);
    await this.audio.start().catch(async (error: unknown) => {
      await this.stop();
      throw error;
    });
    this.settings = JSON.stringify(settings);
  }

  /** Puts a unit of the box's own just before the master, or takes it away. */
  async host(guest: ChainUnit | undefined): Promise<void> {
    this.guest = guest;
    await this.audio?.setChain(this.wholeChain());
  }

  async stop(): Promise<void> {
    await this.audio?.stop();
    this.audio = undefined;
    this.settings = NONE;
  }

  parameterChanged(parameter: Parameter): void {
    this.audio?.graph?.parameterChanged(parameter);
  }

  perform(unit: string, action: string, value: Uint8Array): void {
    this.requireRunning().graph?.perform(unit, action, value);
  }

  note(unit: string, note: Note): void {
    this.audio?.graph?.stageOf(unit)?.play(note);
  }

  cue(unit: string, time: number, controls: Record<string, number>): void {
    this.audio?.graph?.cue(unit, time, controls);
  }

  panic(): void {
    this.audio?.graph?.panic();
  }

  /** Lets `levels` be read. */
  meterUntil(signal: AbortSignal): void {
    if (signal.aborted) return;
    this.meterReaders++;
    signal.addEventListener('abort', () => {
      if (--this.meterReaders === 0) void this.levels();
    });
  }

  async levels(): Promise<ReadonlyMap<string, number>> {
    return (await this.audio?.levels(this.meterReaders > 0)) ?? new Map();
  }

  async status(): Promise<AudioStatus> {
    return (await this.audio?.status()) ?? { state: 'none', pid: null };
  }

  /** In few words, for a small display. */
  faults(): string[] {
    const { fault, bypassed = [] } = this.audio ?? {};
    return [
      ...(fault ? [`no sound: ${fault}`] : []),
      ...bypassed.map((unit) => `${unit} is bypassed`),
    ];
  }

  private serversFor(settings: AudioSettings): Servers {
    const { TAPEHALL_SERVER: server, TAPEHALL_SERVICES: services } = process.env;
    if (settings.server) return new FoundServer(settings.server);
    if (server && services && settings.driver !== 'dummy') {
      const cards = new CardPicker(withBootCard(settings), this.log);
      const mixer = new Mixer(mixerFiles(this.home), this.log);
      return new ServiceServers(parseEndpoint(server), services, cards, mixer);
    }
    return new OwnServers(settings, this.log, new ProcessFile(join(this.home, 'servers.json')));
  }

  private wholeChain(): readonly ChainUnit[] {
    const [{ guest, chain }, master] = [this, this.chain.at(-1)];
    if (!guest || !master) return chain;
    return chain.toSpliced(-1, 1, guest, { ...master, inputs: [...master.inputs, guest.name] });
  }
}
