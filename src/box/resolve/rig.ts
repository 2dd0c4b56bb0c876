import { dirname } from 'node:path';
import type { AudioSettings } from '../../audio/settings.js';
import type { Mapping } from '../../mapping/mapping.js';
import { Library } from '../../rig/library.js';
import { openDocument } from '../../rig/reading/document.js';
import { readSmallFile, readTextFile } from '../../rig/reading/text-file.js';
import type { Text } from '../../rig/reading/tree.js';
import { readRig } from '../../rig/schema/rig.js';
import { Problems } from '../../shared/errors.js';
import { fold, splitName } from '../../shared/names.js';
import { resolveChain, type RigUnit } from './chain.js';
import { resolveDevices, type RigDevice } from './devices.js';
import { importCalls, resolveMapping } from './mappings.js';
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

/** Reads and checks a rig without touching hardware. Throws all its mistakes together. */
export async function loadRig(
  file: string,
  home: string,
  bytes = readSmallFile(file),
): Promise<Rig> {
  const problems = new Problems();
  const written = readRig(openDocument('rig', file, readTextFile(file, bytes)), problems);
  const library = new Library([dirname(file), home]);
  const performance = resolvePerformance(written, problems);
  const devices = byName(await resolveDevices(written.devices, library, problems));
  checkPins([...devices.values()], written.audio, problems);
  if (written.requires) await checkVersion(written.requires);
  const context = {
    library,
    reckoning: performance,
    devices: written.devices.map(({ name }) => name.text),
    problems,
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
  const checkable = written.mappings.filter(({ from, to }) =>
    [...from, ...to].every(({ text }) => !isBroken(fold(splitName(text)[0]))),
  );
  const calls = await importCalls(checkable, library, problems);
  const mappings = problems.each(checkable, (entry) => resolveMapping(entry, parts, calls)).flat();
  const schedule = await resolveSchedule(written.schedule, parts, problems);
  problems.throwIfAny();
  return { file, bytes, used: library.used, audio: written.audio, ...parts, mappings, schedule };
}
