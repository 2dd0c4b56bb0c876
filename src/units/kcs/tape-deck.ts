import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fitPreset } from '../../instrument/recall.js';
import { BlockGatherer } from '../../kcs/blocks.js';
import type { Recording } from '../../kcs/encoder.js';
import { STANDARD_FRAMING } from '../../kcs/framing.js';
import { KCS_300 } from '../../kcs/modes.js';
import { Parameter } from '../../params/parameter.js';
import { Library } from '../../rig/library.js';
import { readPreset, type Preset } from '../../rig/preset-text.js';
import { checkPresetName } from '../../rig/presets.js';
import { FORMAT, openDocument } from '../../rig/reading/document.js';
import { asLatin1, readAsTyped } from '../../rig/reading/text-file.js';
import { unlessFailed, UserError } from '../../shared/errors.js';
import { findName } from '../../shared/names.js';
import type { UnitHost } from '../unit-code.js';
import type { TapeListener } from './decoder-thread.js';
import type { InputDecoders } from './input-decoders.js';
import { tapeOf, unpack, type TapeContents } from './tape-contents.js';
import { Transmitter, TRANSMITTING } from './transmitter.js';

/** No unit of a rig can have this name. */
const DECK = 'tape deck';
const LOOK_MS = 200;
export const ARMED_MS = 300_000;

export interface LoadedTape {
  readonly kind: 'preset' | 'rig';
  readonly name: string;
  readonly warnings: readonly string[];
}

export type Playing = Omit<Recording, 'rate' | 'level'>;
const USUAL: Playing = {
  mode: KCS_300,
  framing: STANDARD_FRAMING,
  wave: 'sine',
  leader: 3,
  trailer: 0.5,
};

const valuesOf = ({ values }: Preset) =>
  Object.fromEntries(
    values.map(([name, { text }]) => [name.text, /^-?[\d.]+$/.test(text) ? Number(text) : text]),
  );

/** Puts presets and rigs on tape, and takes them back. */
export class TapeDeck {
  private isPlaying = false;
  private transmitter: Transmitter | undefined;
  private armed: AbortController | undefined;

  constructor(
    private readonly host: Omit<UnitHost, 'emit' | 'log'>,
    private readonly decoders: InputDecoders,
  ) {}

  /** Without a name, a preset is the present values. */
  contentsOf(kind: TapeContents['kind'], name?: string): TapeContents {
    const { rig, recall } = this.host.instrument;
    if (kind === 'rig')
      return {
        kind,
        name: basename(dirname(rig.file)),
        text: asLatin1(readAsTyped(rig.file, rig.bytes)),
      };
    const preset = name === undefined ? undefined : recall.presets.get(name);
    const text = JSON.stringify({
      format: FORMAT,
      values: preset ? valuesOf(preset) : recall.capture(),
    });
    return { kind, name: preset?.name ?? recall.current ?? 'tape', text };
  }

  async save(kind: TapeContents['kind'], name?: string): Promise<void> {
    const contents = this.contentsOf(kind, name);
    this.host.say(`Saving ${contents.name} to tape`);
    await this.play(tapeOf(contents), USUAL);
    this.host.say(`Saved ${contents.name} to tape`);
  }

  /** Plays on a modem of its own, after the rig's effects, which would smear the tones. */
  async play(bytes: Uint8Array, playing: Playing, signal?: AbortSignal): Promise<void> {
    if (this.isPlaying)
      throw new UserError(
        'A tape is already playing.',
        "Wait for it, or use a modem's stop action or box.panic.",
      );
    const definition = new Library([]).unit('kcs');
    const given: Record<string, number> = {
      ...playing.mode,
      wave: Number(playing.wave === 'square'),
      level: 0.5,
    };
    const owner = { tempo: NaN, changed: () => undefined };
    const parameters = new Map(
      [...definition.parameters].map(([key, spec]) => [
        key,
        new Parameter(key, spec, given[key] ?? spec.default, owner),
      ]),
    );
    this.isPlaying = true;
    try {
      await this.host.sound.host({
        name: DECK,
        definition,
        code: TRANSMITTING,
        parameters,
        startActions: [],
        inputs: [],
        isGuest: true,
      });
      const transmitter = this.host.sound.driverOf(DECK);
      if (!(transmitter instanceof Transmitter))
        throw new UserError('The sound server is starting.', 'Try again.');
      transmitter.send(bytes, playing.mode.baud, playing);
      this.transmitter = transmitter;
      const isSending = () => transmitter.isSending().catch(() => Promise.reject(cutShort()));
      while (await isSending()) await sleep(LOOK_MS, undefined, { signal });
      if (transmitter.wasHushed) throw cutShort();
    } finally {
      this.transmitter = undefined;
      await this.host.sound.host(undefined).finally(() => (this.isPlaying = false));
    }
  }

  stop(): void {
    this.transmitter?.hush();
  }

  async toggleLoading(): Promise<void> {
    if (this.armed) this.armed.abort();
    else
      await this.load(ARMED_MS).catch((error: unknown) =>
        error instanceof Disarmed ? undefined : Promise.reject(error as Error),
      );
  }

  /** Arms the loading of one tape. `progress` is first called once the box is listening. */
  async load(
    timeoutMs: number,
    progress?: (text: string) => void,
    cancel?: AbortSignal,
  ): Promise<LoadedTape> {
    if (this.armed) throw new UserError('Loading is already armed.');
    if (this.host.instrument.rig.audio === 'none')
      throw new UserError('This box has no audio input.');
    const armed = (this.armed = new AbortController());
    const gatherer = new BlockGatherer();
    const tell = (message: string) => {
      this.host.display.hold({ message });
      progress?.(message);
    };
    try {
      const packed = await new Promise<Uint8Array>((resolve, reject) => {
        const timer = setTimeout(() => reject(refusal(gatherer)), timeoutMs).unref();
        for (const signal of [armed.signal, cancel])
          signal?.addEventListener('abort', () => reject(new Disarmed('Loading is disarmed.')));
        armed.signal.addEventListener('abort', () => clearTimeout(timer));
        const hear: TapeListener['hear'] = (heard, evidence) => {
          if (heard.type !== 'byte') return;
          const before = gatherer.progress?.have;
          const contents = gatherer.push(heard.value, evidence);
          const { have = 0, of = 0 } = gatherer.progress ?? {};
          if (contents) resolve(contents);
          else if (gatherer.isFromNewerFormat) reject(refusal(gatherer));
          else if (have !== (before ?? 0)) {
            timer.refresh();
            tell(`Loading: ${have} of ${of} blocks`);
          }
        };
        this.decoders.listen({ hear, ready: () => tell('Play the tape now') }, armed.signal);
      }).finally(() => armed.abort());
      const loaded = await this.apply(unpack(packed));
      this.host.say(`Loaded the ${loaded.kind} ${loaded.name}`);
      return loaded;
    } finally {
      this.armed = undefined;
      this.host.display.release();
    }
  }

  /** All of it is checked before anything changes, and what it replaces is kept. */
  private async apply({ kind, name: given, text }: TapeContents): Promise<LoadedTape> {
    const { audition, instrument } = this.host;
    if (kind === 'rig') {
      await audition(text);
      return { kind, name: given.replace(/\p{Cc}/gu, ''), warnings: [] };
    }
    const { presets } = instrument.recall;
    const preset = readPreset(checkPresetName(given), openDocument('preset', 'the tape', text));
    fitPreset(preset, instrument.values);
    await presets.refresh();
    const values = valuesOf(preset);
    const holdsOthers = (name: string) =>
      findName(name, presets.names) !== undefined &&
      JSON.stringify(valuesOf(presets.get(name))) !== JSON.stringify(values);
    const isTaken = (name: string) => unlessFailed(() => holdsOthers(name)) ?? true;
    let name = preset.name;
    for (let copy = 2; isTaken(name); copy++) name = `${preset.name} (${copy})`;
    await presets.save(name, values);
    return { kind, name, warnings: instrument.loadPreset(name) };
  }
}

const cutShort = () => new UserError('The tape was stopped before its end.', 'Record it again.');

class Disarmed extends UserError {}

function refusal({ progress, isFromNewerFormat, bytesHeard }: BlockGatherer): UserError {
  if (isFromNewerFormat) return new UserError('This tape is from a newer Tapehall.', 'Update it.');
  if (!progress && bytesHeard > 0)
    return new UserError(
      'A tape was heard, but no block of a preset or rig could be read from it.',
      'Check that it is the right one, and clean the heads.',
    );
  if (!progress)
    return new UserError(
      'No tape was heard, so nothing was loaded.',
      'Check the cable and the level.',
    );
  const problem = `Only ${progress.have} of ${progress.of} blocks could be read, so nothing was loaded.`;
  return new UserError(problem, 'Try another level, or clean the heads.');
}
