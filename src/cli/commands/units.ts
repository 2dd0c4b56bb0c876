import type { Command } from 'commander';
import type { UnitDescription } from '../../box/api/inspect.js';
import { describeRange, formatValue } from '../../params/value-text.js';
import { addCommand, report, table, type JsonOption } from '../output.js';

function describeUnit({ name, about = '', parameters, actions }: UnitDescription): string {
  const rows = [
    ['parameter', 'range', 'default', ''],
    ...Object.entries(parameters).map(([key, spec]) => [
      key,
      describeRange(spec),
      formatValue(spec, spec.default),
      spec.about ?? '',
    ]),
    ...Object.entries(actions).map(([key, action]) => [
      key,
      action.value ? `action, with ${action.value}` : 'action',
      '',
      action.about ?? '',
    ]),
  ];
  return `${name}: ${about}\n\n${table(rows)}`;
}

export function addUnits(program: Command): void {
  addCommand(program, 'units [name]', 'list the units, or describe one', [
    'units',
    'units barr',
  ]).action(async (name: string | undefined, options: JsonOption) => {
    const { describeUnits } = await import('../../box/api/inspect.js');
    const units = describeUnits(name);
    const [unit] = units;
    if (name !== undefined && unit) report(options, unit, () => describeUnit(unit));
    else report(options, units, () => table(units.map((one) => [one.name, one.about ?? ''])));
  });
}
