import type { ActionSpec } from '../../audio/unit.js';
import type { Mapping, Target } from '../../mapping/mapping.js';
import type { ParameterSpec } from '../../params/spec.js';
import { Library } from '../../rig/library.js';
import { FORMAT } from '../../rig/reading/document.js';
import { defaultShow, findRig } from '../../rig/show.js';
import { homeFolder } from '../../shared/paths.js';
import { loadRig } from '../resolve/rig.js';

export interface UnitDescription {
  readonly name: string;
  readonly about?: string;
  readonly parameters: Record<string, ParameterSpec>;
  readonly actions: Record<string, ActionSpec>;
}

export function describeUnits(only?: string): UnitDescription[] {
  const home = homeFolder();
  const library = new Library([defaultShow(home), home]);
  const names = only === undefined ? [...library.unitFolders().keys()] : [only];
  return names.map((typed) => {
    const { name, about, parameters, actions } = library.unit(typed);
    return {
      name,
      about,
      parameters: Object.fromEntries(parameters),
      actions: Object.fromEntries(actions),
    };
  });
}

function describeTarget(target: Target): object {
  switch (target.type) {
    case 'parameter': {
      const { name, span, takeover, value } = target;
      return { to: name, range: [span.from, span.to], curve: span.curve, takeover, value };
    }
    case 'command':
      return { to: target.name, value: target.value };
    case 'page-step':
      return { to: target.by > 0 ? 'page.next' : 'page.previous' };
    case 'page-named':
      return { to: 'page', value: target.page };
    case 'page-dial':
      return { to: 'page' };
  }
}

function describeMapping({ source, target }: Mapping): object {
  const { device, element, input, encoder } = source;
  return { from: `${device}.${element}`, ...describeTarget(target), input, encoder };
}

/** Checks a rig, and gives it back with defaults filled in and values in their own units. */
export async function checkRig(path: string | undefined) {
  const home = homeFolder();
  const rig = await loadRig(findRig(path, home), home);
  const onPage = (page?: string) =>
    rig.mappings.filter((mapping) => mapping.page === page).map(describeMapping);
  const table = <T>(items: ReadonlyMap<string, T>, describe: (item: T) => object) =>
    Object.fromEntries([...items].map(([name, item]) => [name, describe(item)]));
  return {
    file: rig.file,
    resolved: {
      format: FORMAT,
      tempo: rig.tempo,
      audio: rig.audio,
      devices: table(rig.devices, ({ profile, model }) => ({ profile, port: model.port })),
      chain: table(rig.chain, ({ definition, values, startActions }) => ({
        unit: definition.name,
        ...Object.fromEntries(values),
        ...Object.fromEntries(startActions.map(({ action, value }) => [action, value ?? null])),
      })),
      mappings: onPage(),
      pages: Object.fromEntries(rig.pages.map((page) => [page, onPage(page)])),
      // JSON readers put names that are numbers first.
      order: { chain: [...rig.chain.keys()], pages: rig.pages },
    },
  };
}
