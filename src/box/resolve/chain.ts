import { statSync } from 'node:fs';
import { INPUT, type ChainUnit } from '../../audio/unit.js';
import type { Amount } from '../../params/amount.js';
import { parseAmount, type Reckoning } from '../../params/value-text.js';
import { writeDurably } from '../../rig/durable.js';
import type { Library } from '../../rig/library.js';
import { unitsIn, type Series, type UnitEntry } from '../../rig/schema/chain.js';
import { at, UserError, type Problems } from '../../shared/errors.js';
import { requireName, splitName } from '../../shared/names.js';
import { unitMember } from './members.js';

export interface RigUnit extends Omit<ChainUnit, 'parameters'> {
  /** The value that the rig gives each parameter, or else its default. */
  readonly values: ReadonlyMap<string, Amount>;
  /** Whose notes it plays; by default everyone's, on any channel. */
  readonly notes: { readonly device?: string; readonly channel?: string };
  readonly voices: number;
}

export interface ChainContext {
  readonly library: Library;
  readonly reckoning: Reckoning;
  readonly devices: readonly string[];
  readonly problems: Problems;
}

const modified = (file: string) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? -1;

/** Compiles a user's source if it is newer than its SynthDef. Without sclang, the old one plays. */
export async function compileIfStale(library: Library, unit: string): Promise<void> {
  const { source, compiled, isBuiltIn } = library.unitPaths(unit);
  if (isBuiltIn || modified(source) <= modified(compiled)) return;
  const { compileFile, sclangPath } = await import('../../audio/sclang.js');
  if (sclangPath() || modified(compiled) < 0)
    await writeDurably(compiled, await compileFile(source));
}

/** The units in an order in which each comes after all that feed it. */
export async function resolveChain(series: Series, context: ChainContext): Promise<RigUnit[]> {
  const { library, problems } = context;
  const failed = new Set<UnitEntry>();
  for (const entry of unitsIn(series)) {
    await compileIfStale(library, entry.unit.text.trim()).catch((error: unknown) => {
      failed.add(entry);
      problems.attempt(() =>
        at(entry.unit.place, () => {
          throw error;
        }),
      );
    });
  }
  const units: RigUnit[] = [];
  const wire = (steps: Series, from: readonly string[]): readonly string[] =>
    steps.reduce<readonly string[]>((inputs, step) => {
      if (!('unit' in step)) return step.flatMap((branch) => wire(branch, inputs));
      const unit = failed.has(step)
        ? undefined
        : problems.attempt(() => resolveUnit(step, inputs, context));
      if (unit) units.push(unit);
      return !unit || step.isTap || unit.definition.reports ? inputs : [unit.name];
    }, from);
  wire(series, [INPUT]);
  return units;
}

function resolveUnit(entry: UnitEntry, inputs: readonly string[], context: ChainContext): RigUnit {
  const { library, reckoning, devices, problems } = context;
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

  const [device, channel] = entry.notes ? splitName(entry.notes.text.trim()) : [];
  if (entry.notes && !(definition.isPolyphonic && /^(ch([1-9]|1[0-6]))?$/i.test(channel ?? ''))) {
    throw new UserError(
      '"notes" is for a unit with freq and gate.',
      'Write DEVICE or DEVICE.ch1.',
      entry.notes.place,
    );
  }
  const notes = {
    device: device && requireName('device', device, devices, entry.notes?.place),
    channel: channel?.toLowerCase(),
  };
  return { name, definition, inputs, values, startActions, notes, voices: entry.voices ?? 8 };
}
