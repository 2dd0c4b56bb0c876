import type { OscElement, OscProfile } from '../../../devices/osc/profile.js';
import { ELEMENT_KINDS } from '../../../shared/element-event.js';
import type { Field, Keys } from '../../reading/field.js';
import type { Text } from '../../reading/tree.js';
import { readNumberRange } from '../mapping.js';
import { PLACEHOLDER, readRows, rowNames, withBanks } from './rows.js';

export const OSC_KEYS = ['reply', 'elements'] as const;
const ROW_KEYS = ['address', 'count', 'argument', 'kind', 'input', 'feedback', 'banks'] as const;

export function readOscProfile(keys: Keys<(typeof OSC_KEYS)[number]>): OscProfile {
  const elements = readRows(keys.require('elements'), readRow);
  return { protocol: 'osc', elements, reply: keys.reply?.integer(1, 65535) };
}

function readRow(rowName: Text, row: Field): OscElement[] {
  const keys = row.keys(ROW_KEYS);
  const common = {
    kind: keys.kind?.oneOf(ELEMENT_KINDS) ?? 'absolute',
    argument: keys.argument?.integer(1, 64) ?? 1,
    input: keys.input ? readNumberRange(keys.input) : ([0, 1] as const),
    feedback: keys.feedback?.flag() ?? false,
  };
  return withBanks(rowName, keys.banks, (bankName, address = keys.require('address')) => {
    if (!/^\/[^\s#]*$/.test(address.text())) address.fail('An OSC address starts with a slash.');
    return rowNames(bankName, keys.count?.integer(1, 1024) ?? 1).map((name, index) => ({
      name,
      address: address.text().replace(PLACEHOLDER, String(index + 1)),
      ...common,
    }));
  });
}
