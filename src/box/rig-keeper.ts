import { dirname, join } from 'node:path';
import { Presets } from '../rig/presets.js';
import { readSmallFile } from '../rig/reading/text-file.js';
import { Sources } from '../rig/sources.js';
import { ShowWatcher } from '../rig/watch.js';
import { messageOf } from '../shared/errors.js';
import type { Log } from '../shared/log.js';
import { Signal } from '../shared/signal.js';
import { Turns } from '../shared/turns.js';
import { outcomeOf } from './resolve/outcome.js';
import { loadRig, type Rig } from './resolve/rig.js';
import { RigEditor } from './rig-editor.js';

export const presetsOf = (rigFile: string, home: string) =>
  new Presets([join(dirname(rigFile), 'presets'), join(home, 'presets')]);

/** Keeps the box playing the rig on disk, or the last one that worked. */
export class RigKeeper {
  /** Why the file on disk is not the one being played. */
  refusal: string | undefined;
  readonly presets: Presets;
  readonly presetsChanged = new Signal<void>();
  private readonly editor: RigEditor;
  private readonly turns = new Turns();
  private watcher: ShowWatcher | undefined;
  private apply: ((rig: Rig) => Promise<void>) | undefined;
  private playing: Rig | undefined;
  /** The files that the rig on disk was last found to need. */
  private sources = new Sources();

  constructor(
    private readonly file: string,
    private readonly home: string,
    private readonly log: Log,
  ) {
    this.editor = new RigEditor(file, home);
    this.presets = presetsOf(file, home);
  }

  async firstRig(): Promise<Rig> {
    await this.presets.refresh();
    const { history } = this.editor;
    const rig = await this.read().catch(async (error: unknown) => {
      if (!history.hasLastGood) throw error;
      const good = await loadRig(history.lastGood, this.home).catch(() => undefined);
      if (!good) throw error;
      this.refuse(error, 'Playing the last rig that worked.');
      return { ...good, file: this.file };
    });
    this.playing = rig;
    return rig;
  }

  /** From now on, each good version of the rig goes to `apply`. */
  async follow(first: Rig, apply: (rig: Rig) => Promise<void>): Promise<void> {
    this.apply = apply;
    this.watcher = new ShowWatcher(this.file, this.home, (changes) => {
      if (changes.has('presets'))
        void this.presets.refresh().then(() => this.presetsChanged.send());
      if (changes.has('rig') || changes.has('library')) {
        void this.turns.take(() => this.reload(changes.has('library')));
      }
    });
    this.watcher.follow(this.sources);
    await this.turns.take(async () => {
      if (this.refusal !== undefined) return;
      await this.remember(first);
      // It may have been saved while the sound was starting.
      await this.reload(false);
    });
  }

  async stop(): Promise<void> {
    this.watcher?.stop();
    this.apply = undefined;
    await this.turns.take(() => undefined);
  }

  /** Resolves once the change is being played. */
  edit<T>(change: (editor: RigEditor) => T | Promise<T>): Promise<T> {
    return this.turns.take(async () => {
      const result = await change(this.editor);
      await this.reload(false);
      return result;
    });
  }

  private async reload(isLibraryNew: boolean): Promise<void> {
    if (!this.apply) return;
    try {
      const bytes = readSmallFile(this.file);
      if (!isLibraryNew && this.refusal === undefined && this.playing?.bytes.equals(bytes)) return;
      const rig = await this.read(bytes);
      await this.apply(rig);
      const before = this.refusal === undefined ? this.playing : undefined;
      [this.playing, this.refusal] = [rig, undefined];
      for (const line of outcomeOf(rig, before)) this.log(line);
      await this.remember(rig);
    } catch (error) {
      this.refuse(error, 'The rig is refused, and the one before plays on.');
    }
  }

  private read(bytes?: Buffer): Promise<Rig> {
    const sources = (this.sources = new Sources());
    return loadRig(this.file, this.home, bytes, sources).finally(() =>
      this.watcher?.follow(sources),
    );
  }

  private refuse(error: unknown, outcome: string): void {
    if (messageOf(error) !== this.refusal) this.log(`${messageOf(error)}\n${outcome}`);
    this.refusal = messageOf(error);
  }

  private async remember({ bytes, used }: Rig): Promise<void> {
    await this.editor.history.remember(bytes, used).catch((error: unknown) => {
      this.log(`could not keep a copy of the rig: ${messageOf(error)}`);
    });
  }
}
