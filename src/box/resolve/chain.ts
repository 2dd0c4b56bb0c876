import type { ChainUnit } from '../../audio/unit.js';
import type { Amount } from '../../params/amount.js';
import { parseAmount, type Reckoning } from '../../params/value-text.js';
import type { Library } from '../../rig/library.js';
import type { UnitEntry } from '../../rig/schema/rig.js';
import { at, type Problems } from '../../shared/errors.js';
import { unitMember } from './members.js';

export interface RigUnit extends Omit<ChainUnit, 'parameters'> {
  /** The value that the rig gives each parameter, or else its default. */
  readonly values: ReadonlyMap<string, Amount>;
}

export function resolveUnit(
  entry: UnitEntry,
  library: Library,
  reckoning: Reckoning,
  problems: Problems,
): RigUnit {
  const name = entry.name.text;
  const definition = at(entry.unit.place, () => library.unit(entry.unit.text.trim()));
  const values = new Map<string, Amount>();
  for (const [key, spec] of definition.parameters) values.set(key, spec.default);
  const startActions = problems.each(entry.settings, ([typed, field]) => {
    const member = at(typed.place, () => unitMember(name, definition, typed.text));
    if (member.type === 'action') {
      return { action: member.key, value: member.spec.value && field.located().text };
    }
    const value = field.parse((text) => parseAmount(member.name, member.spec, text, reckoning));
    values.set(member.key, value);
    return undefined;
  });
  return { name, definition, values, startActions };
}
