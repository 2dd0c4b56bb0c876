import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { UnitDefinition } from '../audio/unit.js';
import { fileError, UserError } from '../shared/errors.js';
import { quote, requireEntry, requireName } from '../shared/names.js';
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

/** Finds profiles, units and modules by name: in the show, then the home, then among the built-in ones. */
export class Library {
  /** The user's own files that have been asked for, by their path within a show. */
  readonly used = new Map<string, string>();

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
    const file = this.use(requireEntry('profile', name, this.profileFiles()));
    const profile = readProfile(openDocument('profile', file));
    if ('parser' in profile && profile.parser) this.use(profile.parser);
    return profile;
  }

  /** The path of a module of the user's functions. */
  module(name: string): string {
    const modules = this.index('modules', 'modules', (entry) => /^(.+)\.[cm]?js$/.exec(entry)?.[1]);
    if (modules.size === 0) {
      throw new UserError(
        `There is no module ${quote(name)}.`,
        `Write modules/${name}.mjs in the show.`,
      );
    }
    return this.use(requireEntry('module', name, modules));
  }

  unit(typedName: string): UnitDefinition {
    const folders = this.unitFolders();
    const name = requireName('unit', typedName, folders.keys());
    const folder = requireEntry('unit', name, folders);
    const descriptor = readUnitDescriptor(
      openDocument('unit', this.use(join(folder, 'unit.yaml'))),
    );
    const file = this.use(join(folder, `${name}.scsyndef`));
    try {
      const isBuiltIn = folder === join(PACKAGE_ROOT, 'units', name);
      return { name, synthDef: readFileSync(file), isBuiltIn, ...descriptor };
    } catch (error) {
      throw fileError(file, error);
    }
  }

  private use(file: string): string {
    const inside = this.userFolders.map((folder) => relative(folder, file));
    const name = inside.find((path) => /^(profiles|units|modules)\//.test(path));
    if (name !== undefined) this.used.set(name, file);
    return file;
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
