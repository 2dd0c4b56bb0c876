import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';

export const OUT = join(PACKAGE_ROOT, 'out');
/** Outside the project, whose tools would otherwise walk through a whole system. */
export const CACHE = join(
  process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
  'tapehall-image',
);
export const SUITE = 'trixie';
/** Without one, mmdebstrap uses its own default. */
export const MIRROR = process.env.TAPEHALL_MIRROR ? [process.env.TAPEHALL_MIRROR] : [];

export const inProject = (...path: string[]) => join(PACKAGE_ROOT, ...path);

const started = performance.now();

export function say(text: string): void {
  const seconds = Math.round((performance.now() - started) / 1000);
  console.error(`[${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}] ${text}`);
}

export function run(
  program: string,
  args: readonly string[],
  options: SpawnSyncOptions = {},
): void {
  const stdio = [options.input === undefined ? 'ignore' : 'pipe', 2, 2] as const;
  const { status, error } = spawnSync(program, args, { stdio: [...stdio], ...options });
  if (status !== 0)
    throw new Error(`${program} failed${error ? `: ${error.message}` : '; see above'}`);
}

/** Of the names and contents of files and folders. */
export function hashOf(paths: readonly string[], extra = ''): string {
  const hash = createHash('sha256').update(extra);
  for (const path of paths) {
    const inside = statSync(path).isDirectory()
      ? readdirSync(path, { recursive: true, encoding: 'utf8' })
      : [''];
    for (const name of inside.sort()) {
      if (statSync(join(path, name)).isFile())
        hash.update(name).update(readFileSync(join(path, name)));
    }
  }
  return hash.digest('hex').slice(0, 10);
}

/** Makes a stage unless the cache has it for this key. Older ones are dropped. */
export function cached(name: string, key: string, make: (path: string) => void): string {
  const path = join(CACHE, `${name}-${key}`);
  say(`${name}: ${existsSync(path) ? 'cached' : 'building'}`);
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  for (const old of readdirSync(CACHE).filter((one) => one.startsWith(`${name}-`))) {
    // A mount that a killed build left inside must not be emptied with it.
    run('rm', ['-rf', '--one-file-system', join(CACHE, old)]);
  }
  rmSync(`${path}.part`, { force: true, recursive: true });
  make(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}
