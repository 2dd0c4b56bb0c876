import { LiveAudio, type AudioStatus } from '../audio/live-audio.js';
import type { AudioSettings } from '../audio/settings.js';
import type { ChainUnit } from '../audio/unit.js';
import type { Parameter } from '../params/parameter.js';
import { UserError } from '../shared/errors.js';
import type { Log } from '../shared/log.js';
import type { Sound } from './instrument/host.js';

/** The box's sound, whatever its rig's `audio` says at the moment. */
export class SoundSide implements Sound {
  private audio: LiveAudio | undefined;
  private settings = JSON.stringify('none');

  constructor(private readonly log: Log) {}

  /** Starts the servers again only if the settings have changed. Throws if they will not start. */
  async play(settings: AudioSettings | 'none', chain: readonly ChainUnit[]): Promise<void> {
    if (JSON.stringify(settings) === this.settings) {
      await this.audio?.setChain(chain);
      return;
    }
    await this.stop();
    if (settings === 'none') return;
    this.audio = new LiveAudio(settings, chain, this.log);
    await this.audio.start().catch(async (error: unknown) => {
      await this.stop();
      throw error;
    });
    this.settings = JSON.stringify(settings);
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
}
