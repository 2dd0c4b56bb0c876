import type { ActionSpec, ChainUnit, UnitDefinition } from '../../audio/unit.js';
import type { ParameterSpec } from '../../params/spec.js';
import { parseValue } from '../../params/value-text.js';
import type { Library } from '../../rig/library.js';
import type { UnitEntry } from '../../rig/schema/rig.js';
import { at, UserError, type Problems } from '../../shared/errors.js';
import { requireEntry, requireName } from '../../shared/names.js';

export interface RigUnit extends Omit<ChainUnit, 'parameters'> {
  /** The value that the rig gives each parameter, or else its default. */
  readonly values: ReadonlyMap<string, number>;
}

/** A parameter or action of a unit. `name` is the whole of it: `hall.decay`. */
export type Member = { readonly name: string; readonly key: string } & (
  | { readonly type: 'parameter'; readonly spec: ParameterSpec }
  | { readonly type: 'action'; readonly spec: ActionSpec }
);

export function findMember(unit: string, definition: UnitDefinition, typed: string): Member {
  const { parameters, actions } = definition;
  const key = requireName(`${unit} parameter`, typed, [...parameters.keys(), ...actions.keys()]);
  const spec = parameters.get(key);
  const name = `${unit}.${key}`;
  if (spec) return { type: 'parameter', name, key, spec };
  return { type: 'action', name, key, spec: requireEntry('action', key, actions) };
}

export function checkActionValue(name: string, spec: ActionSpec, value: string | undefined): void {
  if (spec.value && value === undefined) {
    throw new UserError(`${name} needs a value.`, 'Give it the text to use.');
  }
}

export function resolveUnit(entry: UnitEntry, library: Library, problems: Problems): RigUnit {
  const name = entry.name.text;
  const definition = at(entry.unit.place, () => library.unit(entry.unit.text.trim()));
  const values = new Map([...definition.parameters].map(([key, spec]) => [key, spec.default]));
  const startActions = problems.each(entry.settings, ([typed, field]) => {
    const member = at(typed.place, () => findMember(name, definition, typed.text));
    if (member.type === 'action') {
      return { action: member.key, value: member.spec.value && field.located().text };
    }
    const value = field.parse((text) => parseValue(member.name, member.spec, text));
    values.set(member.key, value);
    return undefined;
  });
  return { name, definition, values, startActions };
}
