import { statSync } from 'node:fs';
import { INPUT } from '../../audio/unit.js';
import type { Amount } from '../../params/amount.js';
import { parseAmount, type Reckoning } from '../../params/value-text.js';
import type { Placing } from '../../rig/adapting/adapt.js';
import { saveSynthDef } from '../../rig/compiled-units.js';
import type { Library } from '../../rig/library.js';
import { unitsIn, type Series, type UnitEntry } from '../../rig/schema/chain.js';
import { stampOf } from '../../rig/sources.js';
import { at, placed, type Problems } from '../../shared/errors.js';
import { requireEntry } from '../../shared/names.js';
import type { InstrumentCode } from '../instrument-code.js';
import type { RigUnit } from '../rig.js';
import { listedValues } from './listed-setting.js';
import { unitMember } from './members.js';
import { noteSettings } from './note-settings.js';

export interface ChainContext {
  readonly library: Library;
  readonly unitCode: ReadonlyMap<string, InstrumentCode>;
  readonly reckoning: Reckoning;
  readonly devices: readonly string[];
  readonly problems: Problems;
  /** Samples that are cut short pass, as in a rig that has played with them. */
  readonly isLenient: boolean;
}

const modified = (file: string) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? -1;

/** Each source and its SynthDef when they were last in step, since dates alone can mislead. */
const inStep = new Map<string, { source: string; compiled: string }>();

/**
 * Compiles a user's source if it has changed, or is newer than its SynthDef. Without sclang the old
 * one plays, and a source that has changed is returned.
 */
export async function compileIfStale(library: Library, unit: string): Promise<string | undefined> {
  const { source, compiled, isBuiltIn } = library.unitPaths(unit);
  if (isBuiltIn || modified(source) < 0) return undefined;
  const [stamp, known] = [stampOf(source), inStep.get(source)];
  library.sources.add(source, stamp);
  const isKnown = known?.compiled === stampOf(compiled);
  if (isKnown ? known.source !== stamp : modified(source) > modified(compiled)) {
    const { compileFile, sclangPath } = await import('../../audio/sclang.js');
    if (sclangPath() || modified(compiled) < 0)
      await saveSynthDef(compiled, await compileFile(source));
    else if (isKnown) return source;
  }
  inStep.set(source, { source: stamp, compiled: stampOf(compiled) });
  return undefined;
}

async function checkSamples(units: readonly RigUnit[], { problems, isLenient }: ChainContext) {
  for (const spec of units.flatMap(({ definition }) => [...definition.buffers.values()])) {
    if (!('file' in spec)) continue;
    const { checkSample } = await import('./samples.js');
    await checkSample(spec.file, spec.stamp, !isLenient).catch((error: unknown) =>
      problems.add(error),
    );
  }
}

/** The units in an order in which each comes after all that feed it. */
export async function resolveChain(series: Series, context: ChainContext): Promise<RigUnit[]> {
  const { library, problems } = context;
  const failed = new Set<UnitEntry>();
  const uncompiled = new Map<UnitEntry, string>();
  for (const entry of unitsIn(series)) {
    const left = await compileIfStale(library, entry.unit.text.trim()).catch((error: unknown) => {
      failed.add(entry);
      problems.add(placed(entry.unit.place, error));
      return undefined;
    });
    if (left !== undefined) uncompiled.set(entry, left);
  }
  const units: RigUnit[] = [];
  const wire = (steps: Series, from: readonly string[]): readonly string[] =>
    steps.reduce<readonly string[]>((inputs, step) => {
      if (!('unit' in step)) return step.flatMap((branch) => wire(branch, inputs));
      const unit = failed.has(step)
        ? undefined
        : problems.attempt(() => resolveUnit(step, inputs, context));
      if (!unit) return inputs;
      const isPassedBy = Boolean(step.isTap || unit.code?.isAside || unit.definition.reports);
      units.push({ ...unit, isPassedBy, uncompiled: uncompiled.get(step) });
      return isPassedBy ? inputs : [unit.name];
    }, from);
  wire(series, [INPUT]);
  await checkSamples(units, context);
  return Promise.all(
    units.map(async (unit) => (unit.code?.load ? { ...unit, code: await unit.code.load() } : unit)),
  );
}

/** The values are read before the unit's parameters are known, so only those that need no measure. */
function placingOf({ notes, settings }: UnitEntry): Placing {
  const values = settings.flatMap(([key, field]) => {
    const text = field.kind === 'text' ? field.text().trim() : '';
    const value = /^(on|true)$/i.test(text)
      ? 1
      : parseFloat(/^[\d.]+(?= ?s?$)/.exec(text)?.[0] ?? '');
    return Number.isNaN(value) ? [] : [[key.text, value] as const];
  });
  return { isGivenNotes: notes !== undefined, values: Object.fromEntries(values) };
}

function resolveUnit(entry: UnitEntry, before: readonly string[], context: ChainContext): RigUnit {
  const { library, reckoning, devices, problems } = context;
  const name = entry.name.text;
  const definition = at(entry.unit.place, () =>
    library.unit(entry.unit.text.trim(), placingOf(entry)),
  );
  const { driver } = definition;
  const code = driver && requireEntry('driver', driver.text, context.unitCode, driver.place);
  const inputs = code?.isAside ? [] : before;
  const values = new Map<string, Amount>();
  for (const [key, spec] of definition.parameters) values.set(key, spec.default);
  const given = new Map<string, Amount>();
  const startActions = problems.each(entry.settings, ([typed, field]) => {
    const member = at(typed.place, () => unitMember(name, definition, typed.text));
    if (member.type === 'action') {
      return { action: member.key, value: member.spec.value && field.located().text };
    }
    const listed = listedValues(member.key, field, definition, reckoning);
    const parse = (text: string) => parseAmount(member.name, member.spec, text, reckoning);
    if (member.spec.silences && field.parse(parse) !== 0)
      field.fail(`With ${member.name} on, every start would be silent.`, 'Map a switch to it.');
    for (const [key, value] of listed?.values ?? [[member.key, field.parse(parse)]])
      given.set(key, value);
    for (const [key, value] of listed?.choices ?? []) values.set(key, value);
    return undefined;
  });
  // What is written comes before what a list implies.
  for (const [key, value] of given) values.set(key, value);

  const notes = noteSettings(entry.notes, definition, devices);
  const [voices, { place }] = [entry.voices ?? 8, entry.name];
  return { name, definition, code, inputs, values, startActions, notes, voices, place };
}
