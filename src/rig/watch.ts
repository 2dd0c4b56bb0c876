import { realpathSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { visibleNames } from './library.js';

/** Editors save in several steps. */
const QUIET_MS = 120;
const LIBRARY = ['profiles', 'modules', 'units'];
const LEFTOVER = /^[.#]|~$|\.(swp|tmp|bak)$/;

export type Change = 'rig' | 'library' | 'presets';

/** Watches folders, not files, since most editors save by putting a new file in the old one's place. */
export class ShowWatcher {
  private watchers: FSWatcher[] = [];
  private readonly changes = new Set<Change>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly rigFile: string,
    private readonly home: string,
    private readonly changed: (changes: ReadonlySet<Change>) => void,
  ) {}

  start(): void {
    const old = this.watchers.splice(0);
    const rigFiles = [this.rigFile, realPathOf(this.rigFile)];
    for (const file of new Set(rigFiles)) {
      this.watch(dirname(file), (name) => (name === basename(file) ? 'rig' : undefined));
    }
    for (const root of new Set([dirname(this.rigFile), this.home])) {
      this.watch(root, (name) =>
        name === 'presets' ? name : LIBRARY.includes(name) ? 'library' : undefined,
      );
      this.watch(join(root, 'presets'), () => 'presets');
      const units = visibleNames(join(root, 'units')).map((name) => join('units', name));
      for (const folder of [...LIBRARY, ...units]) this.watch(join(root, folder), () => 'library');
    }
    for (const watcher of old) watcher.close();
  }

  stop(): void {
    clearTimeout(this.timer);
    for (const watcher of this.watchers.splice(0)) watcher.close();
  }

  private watch(folder: string, meaning: (name: string) => Change | undefined): void {
    const note = (_: string, name: string | null) => {
      const isRig = name === basename(this.rigFile);
      const change = name === null || (LEFTOVER.test(name) && !isRig) ? undefined : meaning(name);
      if (!change) return;
      this.changes.add(change);
      clearTimeout(this.timer);
      this.timer = setTimeout(this.report, QUIET_MS);
    };
    try {
      this.watchers.push(watch(folder, note).on('error', () => undefined));
    } catch {
      // A folder that is not there is watched for in its parent.
    }
  }

  private readonly report = (): void => {
    const changes = new Set(this.changes);
    this.changes.clear();
    this.start();
    this.changed(changes);
  };
}

function realPathOf(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}
