import { dirname, join } from 'node:path';
import type { AudioSettings } from '../../audio/settings.js';
import type { Mapping } from '../../mapping/mapping.js';
import { Library } from '../../rig/library.js';
import { rootOf } from '../../rig/reading/document.js';
import { parseAside } from '../../rig/reading/parse-aside.js';
import { readSmallFile, readTextFile } from '../../rig/reading/text-file.js';
import type { Text } from '../../rig/reading/tree.js';
import { readMapping, type MappingEntry } from '../../rig/schema/mapping.js';
import { readOutline } from '../../rig/schema/rig.js';
import { Sources } from '../../rig/sources.js';
import { Problems } from '../../shared/errors.js';
import { gently } from '../../shared/gently.js';
import { fold, splitName } from '../../shared/names.js';
import { RigModules } from '../modules/rig-modules.js';
import { resolveChain, type RigUnit } from './chain.js';
import { resolveDevices, type RigDevice } from './devices.js';
import { findCalls, resolveMapping } from './mappings.js';
import { resolvePerformance, spaceOf, type Performance, type Space } from './performance.js';
import { checkPins } from './pins.js';
import { checkVersion } from './version.js';
import { resolveSchedule, type Appointment } from './schedule.js';

/** A rig in which every name is known and every value is in range. */
export interface Rig extends Performance {
  readonly file: string;
  /** The file as it was read, and the user's other files that it needs. */
  readonly bytes: Buffer;
  readonly used: ReadonlyMap<string, string>;
  /** Every file of the user's that it was made from, wherever that lies. */
  readonly sources: Sources;
  readonly modules: RigModules;
  readonly audio: AudioSettings | 'none';
  readonly devices: ReadonlyMap<string, RigDevice>;
  /** In signal order, ending with `master`. */
  readonly chain: ReadonlyMap<string, RigUnit>;
  readonly mappings: readonly Mapping[];
  readonly pages: readonly string[];
  readonly schedule: readonly Appointment[];
  readonly spaces: readonly Space[];
  /** The presets that it names. They need not exist yet. */
  readonly presets: readonly Text[];
}

const byName = <T extends { name: string }>(items: T[]) =>
  new Map(items.map((item) => [item.name, item]));

/**
 * Reads and checks a rig without touching hardware. Throws all its mistakes together. Even then,
 * `sources` has the files that it came to, a change to which may mend it.
 */
export async function loadRig(
  file: string,
  home: string,
  bytes = readSmallFile(file),
  sources = new Sources(),
): Promise<Rig> {
  const modules = new RigModules();
  try {
    return await resolveRig(file, home, bytes, sources, modules);
  } finally {
    modules.release();
  }
}

async function resolveRig(
  file: string,
  home: string,
  bytes: Buffer,
  sources: Sources,
  modules: RigModules,
): Promise<Rig> {
  const problems = new Problems();
  const root = rootOf('rig', await parseAside(readTextFile(file, bytes), file));
  const { unread, ...outline } = readOutline(root, problems);
  const entries: MappingEntry[] = [];
  await gently(unread, (one) => problems.attempt(() => entries.push(readMapping(...one))));
  const written = { ...outline, mappings: entries };
  const library = new Library([dirname(file), home], sources);
  const performance = resolvePerformance(written, problems);
  const devices = byName(resolveDevices(written.devices, library, modules, problems));
  checkPins([...devices.values()], written.audio, problems);
  if (written.requires) await checkVersion(written.requires);
  const context = {
    library,
    reckoning: performance,
    devices: written.devices.map(({ name }) => name.text),
    problems,
    isLenient: file.startsWith(join(home, 'state/')),
  };
  const chain = byName(await resolveChain(written.chain, context));
  const presets = [...written.morph, ...written.setlist].flatMap(({ preset }) => preset ?? []);
  const parts = {
    ...performance,
    devices,
    chain,
    pages: written.pages,
    spaces: spaceOf(written),
    presets,
  };

  // A mapping that names a broken device or unit would only report the same mistake again.
  const sound = new Set([...devices.keys(), ...chain.keys()].map(fold));
  const isBroken = (name: string) => written.declared.has(name) && !sound.has(name);
  const checkable: MappingEntry[] = [];
  await gently(entries, (entry) => {
    const names = [...entry.from, ...entry.to].map(({ text }) => fold(splitName(text)[0]));
    if (!names.some(isBroken)) checkable.push(entry);
  });
  const calls = findCalls(checkable, library, modules, problems);
  await modules.load(library, problems);
  const mappings: Mapping[] = [];
  await gently(checkable, (entry) => {
    const resolved = problems.attempt(() => resolveMapping(entry, parts, calls));
    for (const mapping of resolved ?? []) mappings.push(mapping);
  });
  const schedule = await resolveSchedule(written.schedule, parts, problems);
  problems.throwIfAny();
  const [{ used }, { audio }] = [library, written];
  return { file, bytes, used, sources, modules, audio, ...parts, mappings, schedule };
}
