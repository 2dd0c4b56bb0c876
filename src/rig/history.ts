import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, realpath, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../shared/errors.js';
import { writeDurably } from './durable.js';

/** Where the home keeps what it remembers of one rig. */
export function stateFolder(home: string, rigFile: string): string {
  const hash = createHash('sha256').update(rigFile).digest('hex').slice(0, 8);
  return join(home, 'state', `${basename(dirname(rigFile)).slice(0, 40)}-${hash}`);
}

const contentOf = (file: string) => readFile(file).catch(() => undefined);

/** The last rig that played, with the files that it used; and for undo, the last two valid ones. */
export class RigHistory {
  /** A show of its own, from which the box can start. */
  readonly lastGood: string;
  private readonly latest: string;
  private readonly previous: string;

  constructor(
    private readonly rigFile: string,
    home: string,
  ) {
    this.lastGood = join(stateFolder(home, rigFile), 'last-good', 'rig.yaml');
    this.latest = join(stateFolder(home, rigFile), 'latest.yaml');
    this.previous = join(stateFolder(home, rigFile), 'previous.yaml');
  }

  get hasLastGood(): boolean {
    return existsSync(this.lastGood);
  }

  /** A home from before the two were told apart has only the last good one. */
  async lastValid(): Promise<Buffer | undefined> {
    return (await contentOf(this.latest)) ?? contentOf(this.lastGood);
  }

  /** Takes a valid rig as a step that can be undone. It may yet fail to play. */
  async noteValid(text: Uint8Array): Promise<void> {
    const kept = await this.lastValid();
    if (kept?.equals(text)) return;
    if (kept) await writeDurably(this.previous, kept);
    await writeDurably(this.latest, text);
  }

  /** `used` is the user's own files that the rig needs, by their path within a show. */
  async keepPlayed(text: Uint8Array, used: ReadonlyMap<string, string>): Promise<void> {
    for (const [name, file] of used) {
      const copy = join(dirname(this.lastGood), name);
      const [now, kept] = await Promise.all([contentOf(file), contentOf(copy)]);
      if (now && !kept?.equals(now)) await writeDurably(copy, now);
    }
    if (!(await contentOf(this.lastGood))?.equals(text)) await writeDurably(this.lastGood, text);
  }

  async write(text: Uint8Array): Promise<void> {
    await writeDurably(await realpath(this.rigFile).catch(() => this.rigFile), text);
  }

  /** Puts back the rig before the last change. Doing it again puts back the change. */
  async undo(): Promise<void> {
    const [now, previous] = await Promise.all([this.rigFile, this.previous].map(contentOf));
    const valid = await this.lastValid();
    const earlier = valid && !now?.equals(valid) ? valid : previous;
    if (!earlier) throw new UserError('There is no change to undo.');
    if (now) await writeDurably(this.previous, now);
    else await rm(this.previous, { force: true });
    await this.write(earlier);
  }
}
