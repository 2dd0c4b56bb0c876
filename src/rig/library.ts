import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { UnitDefinition } from '../audio/unit.js';
import { fileError } from '../shared/errors.js';
import { requireEntry, requireName } from '../shared/names.js';
import { PACKAGE_ROOT } from '../shared/paths.js';
import { openDocument } from './reading/document.js';
import { readProfile, type Profile } from './schema/profile/profile.js';
import { readUnitDescriptor } from './schema/unit.js';

const YAML_ENDING = /\.ya?ml$/i;

/** A folder's entries, less hidden ones such as the `._` files that macOS leaves on a stick. */
export function visibleNames(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith('.'))
      .sort();
  } catch {
    return [];
  }
}

/** Finds profiles and units by name: in the show, then the home, then among the built-in ones. */
export class Library {
  constructor(private readonly userFolders: readonly string[]) {}

  profileFiles(): Map<string, string> {
    return this.index('profiles', 'hardware', (name) =>
      YAML_ENDING.test(name) ? name.replace(YAML_ENDING, '') : undefined,
    );
  }

  unitFolders(): Map<string, string> {
    return this.index('units', 'units', (name, path) =>
      existsSync(join(path, 'unit.yaml')) ? name : undefined,
    );
  }

  profile(name: string): Profile {
    return readProfile(openDocument('profile', requireEntry('profile', name, this.profileFiles())));
  }

  unit(typedName: string): UnitDefinition {
    const folders = this.unitFolders();
    const name = requireName('unit', typedName, folders.keys());
    const folder = requireEntry('unit', name, folders);
    const descriptor = readUnitDescriptor(openDocument('unit', join(folder, 'unit.yaml')));
    const file = join(folder, `${name}.scsyndef`);
    try {
      return { name, synthDef: readFileSync(file), ...descriptor };
    } catch (error) {
      throw fileError(file, error);
    }
  }

  private index(
    userName: string,
    builtInName: string,
    nameOf: (entry: string, path: string) => string | undefined,
  ): Map<string, string> {
    const folders = this.userFolders.map((folder) => join(folder, userName));
    const found = new Map<string, string>();
    for (const folder of [...folders, join(PACKAGE_ROOT, builtInName)]) {
      for (const entry of visibleNames(folder)) {
        const path = join(folder, entry);
        const name = nameOf(entry, path);
        if (name !== undefined && !found.has(name)) found.set(name, path);
      }
    }
    return found;
  }
}
