import type { Element } from '../../devices/device.js';
import { UserError } from '../../shared/errors.js';
import { fold, requireEntry, requireName } from '../../shared/names.js';
import type { RigUnit } from './chain.js';

const MODEM_ELEMENTS = new Map<string, Element['kind']>([
  ['carrier', 'button'],
  ['byte', 'absolute'],
  ['message', 'trigger'],
]);

/** What a unit hears, as the source of a mapping. */
export function unitElement({ name: unit, definition }: RigUnit, typed: string): Element {
  if (definition.reports) {
    const name = requireName(`${unit} element`, typed, ['value']);
    return {
      name,
      kind: definition.reports === 'trigger' ? 'trigger' : 'absolute',
      events: [name],
    };
  }
  if (definition.driver !== 'kcs') {
    throw new UserError(`${unit} is a unit that reports nothing.`, 'Are "from" and "to" swapped?');
  }
  const number = Number(/^byte(\d+)$/.exec(fold(typed))?.[1]);
  if (number <= 255) return { name: `byte${number}`, kind: 'trigger', events: [`byte${number}`] };
  const kind = requireEntry(`${unit} element`, typed, MODEM_ELEMENTS);
  return { name: fold(typed), kind, events: [fold(typed)] };
}
