import { LiveAudio, type AudioStatus } from '../audio/live-audio.js';
import type { AudioSettings } from '../audio/settings.js';
import { Taps } from '../audio/taps/taps.js';
import type { ChainUnit } from '../audio/unit.js';
import type { Parameter } from '../params/parameter.js';
import { UserError } from '../shared/errors.js';
import type { Log } from '../shared/log.js';
import type { Sound } from './instrument/host.js';

/** The box's sound, whatever its rig's `audio` says at the moment. */
export class SoundSide implements Sound {
  readonly taps = new Taps();
  private audio: LiveAudio | undefined;
  private chain: readonly ChainUnit[] = [];
  private guest: ChainUnit | undefined;
  private settings = JSON.stringify('none');

  constructor(private readonly log: Log) {}

  /** Starts the servers again only if the settings have changed. Throws if they will not start. */
  async play(settings: AudioSettings | 'none', chain: readonly ChainUnit[]): Promise<void> {
    this.chain = chain;
    if (JSON.stringify(settings) === this.settings) {
      await this.audio?.setChain(this.wholeChain());
      return;
    }
    await this.stop();
    if (settings === 'none') return;
    this.audio = new LiveAudio(settings, this.wholeChain(), this.taps, this.log);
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
    this.settings = JSON.stringify('none');
  }

  get live(): LiveAudio {
    if (this.audio) return this.audio;
    throw new UserError('This box has no sound.', 'Take "audio: none" out of the rig.');
  }

  parameterChanged(parameter: Parameter): void {
    this.audio?.parameterChanged(parameter);
  }

  perform(unit: string, action: string, value: Uint8Array): void {
    this.live.perform(unit, action, value);
  }

  panic(): void {
    this.audio?.panic();
  }

  async status(): Promise<AudioStatus> {
    return (await this.audio?.status()) ?? { state: 'none', pid: null };
  }

  private wholeChain(): readonly ChainUnit[] {
    return this.guest ? this.chain.toSpliced(-1, 0, this.guest) : this.chain;
  }
}
