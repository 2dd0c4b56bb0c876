import { WAYS, type Step } from '../rig/editing/chain-changes.js';
import type { Change } from '../rig/editing/changes.js';
import { BUILT_IN_OWNERS } from '../rig/schema/rig.js';
import { UserError, UserErrors } from '../shared/errors.js';
import { findName, quote, requireName } from '../shared/names.js';
import type { Rig, RigUnit } from './rig.js';

// What `chain add`, `remove` and `move` ask of a rig's text, given the rig that it now makes.

const ownUnits = (rig: Rig) => [...rig.chain.keys()].filter((name) => name !== 'master');

function stepOf(rig: Rig, typed: string): Step {
  const units = ownUnits(rig);
  const name = findName(typed, units);
  return name === undefined ? { name: typed.trim(), units } : { name };
}

/** By the two parameters with which units, a user's too, commonly say so. */
function isWetOnly({ values, definition, isPassedBy }: RigUnit): boolean {
  if (isPassedBy) return false;
  if (values.has('dry')) return values.get('dry') === definition.parameters.get('dry')?.min;
  return values.has('mix') && values.get('mix') === definition.parameters.get('mix')?.max;
}

/** With no name it has the unit's own, and a number if that is taken. */
export function adding(rig: Rig, unit: string, typed = ''): Change & { name: string } {
  const taken = [...rig.chain.keys(), ...rig.devices.keys(), ...BUILT_IN_OWNERS, 'input', 'page'];
  let name = typed.trim();
  if (findName(name, taken) !== undefined)
    throw new UserError(`The name ${quote(name)} is taken.`, 'Give another.');
  if (/[^\p{L}\p{M}\p{N}_-]/u.test(name))
    throw new UserError(`${quote(name)} cannot be a name.`, 'Use letters, digits, - and _.');
  const stem = unit.trim().replace(/[^\p{L}\p{M}\p{N}_-]+/gu, '-') || 'unit';
  for (let copy = 1; name === '' || findName(name, taken) !== undefined; copy++)
    name = copy === 1 ? stem : `${stem}-${copy}`;
  return { type: 'add unit', name, unit: unit.trim() };
}

export const removing = (rig: Rig, name: string, unmaps: boolean): Change & { name: string } => ({
  type: 'remove unit',
  ...stepOf(rig, name),
  wetOnly: [...rig.chain.values()].filter(isWetOnly).map((unit) => unit.name),
  unmaps,
});

export const moving = (rig: Rig, name: string, way: string): Change & { name: string } => ({
  type: 'move unit',
  ...stepOf(rig, name),
  way: requireName('direction', way, WAYS) === 'earlier' ? 'earlier' : 'later',
});

/** Its line is one of a text that was never saved, so the line is quoted and not numbered. */
export function refusalOfChain(error: unknown, file: string, text: string): unknown {
  const [first] = error instanceof UserErrors ? error.errors : [error];
  if (!(first instanceof UserError) || first.place?.file !== file) return error;
  const line = text.split('\n')[(first.place.line ?? 0) - 1]?.trim().slice(0, 200);
  const where = line ? ` It would break this line: ${line}\n` : ' ';
  return new UserError(`The chain is as it was.${where}${first.problem}`, first.fix);
}
