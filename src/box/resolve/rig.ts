import { dirname } from 'node:path';
import type { AudioSettings } from '../../audio/settings.js';
import type { Mapping } from '../../mapping/mapping.js';
import { Library } from '../../rig/library.js';
import { openDocument } from '../../rig/reading/document.js';
import { readRig } from '../../rig/schema/rig.js';
import { Problems } from '../../shared/errors.js';
import { fold, splitName } from '../../shared/names.js';
import { resolveUnit, type RigUnit } from './chain.js';
import { resolveDevices, type RigDevice } from './devices.js';
import { resolveMapping } from './mappings.js';
import { checkPins } from './pins.js';

/** A rig in which every name is known and every value is in range. */
export interface Rig {
  readonly file: string;
  readonly tempo: number;
  readonly audio: AudioSettings | 'none';
  readonly devices: ReadonlyMap<string, RigDevice>;
  /** In signal order, ending with `master`. */
  readonly chain: ReadonlyMap<string, RigUnit>;
  readonly mappings: readonly Mapping[];
  readonly pages: readonly string[];
}

const byName = <T extends { name: string }>(items: T[]) =>
  new Map(items.map((item) => [item.name, item]));

/** Reads and checks a rig without touching hardware. Throws all its mistakes together. */
export async function loadRig(file: string, home: string, source?: string): Promise<Rig> {
  const problems = new Problems();
  const written = readRig(openDocument('rig', file, source), problems);
  const library = new Library([dirname(file), home]);
  const devices = byName(await resolveDevices(written.devices, library, problems));
  checkPins([...devices.values()], written.audio, problems);
  const chain = byName(
    problems.each(written.chain, (unit) => resolveUnit(unit, library, problems)),
  );
  const parts = { devices, chain, pages: written.pages };

  // A mapping that names a broken device or unit would only report the same mistake again.
  const sound = new Set([...devices.keys(), ...chain.keys()].map(fold));
  const isBroken = (name: string) => written.declared.has(name) && !sound.has(name);
  const checkable = written.mappings.filter(({ from, to }) =>
    [...from, ...to].every(({ text }) => !isBroken(fold(splitName(text)[0]))),
  );
  const mappings = problems.each(checkable, (entry) => resolveMapping(entry, parts)).flat();
  problems.throwIfAny();
  return { file, tempo: written.tempo, audio: written.audio, ...parts, mappings };
}
