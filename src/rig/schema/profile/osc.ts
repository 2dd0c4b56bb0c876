import type { OscElement, OscProfile } from '../../../devices/osc/profile.js';
import { ELEMENT_KINDS } from '../../../shared/element-event.js';
import type { Field, Keys } from '../../reading/field.js';
import type { Text } from '../../reading/tree.js';
import { readNumberRange } from '../mapping.js';
import { PLACEHOLDER, readRows, rowNames, withBanks } from './rows.js';

export const OSC_KEYS = ['listen', 'reply', 'elements'] as const;
const ROW_KEYS = [
  'address',
  'count',
  'argument',
  'kind',
  'input',
  'feedback',
  'banks',
  'when',
  'words',
  'send',
] as const;

export function readOscProfile(keys: Keys<(typeof OSC_KEYS)[number]>): OscProfile {
  // An element that is a list has a layout for each version of the sender.
  const layouts: OscElement[] = [];
  const elements = readRows(keys.require('elements'), (name, row) => {
    const [first = [], ...others] = row.list().map((layout) => readRow(name, layout));
    layouts.push(...others.flat());
    return first;
  });
  return {
    protocol: 'osc',
    elements: [...elements, ...layouts],
    listen: keys.listen?.integer(1, 65535),
    reply: keys.reply?.integer(1, 65535),
  };
}

function readRow(rowName: Text, row: Field): OscElement[] {
  const keys = row.keys(ROW_KEYS);
  const when = keys.when?.keys(['argument', 'is']);
  const common = {
    when: when && {
      argument: when.require('argument').integer(1, 64),
      is: when.require('is').text(),
    },
    words:
      keys.words &&
      Object.fromEntries(keys.words.entries().map(([word, value]) => [word.text, value.number()])),
    send: keys.send?.text(),
    kind: keys.kind?.oneOf(ELEMENT_KINDS) ?? 'absolute',
    argument: keys.argument?.integer(1, 64) ?? 1,
    input: keys.input ? readNumberRange(keys.input) : ([0, 1] as const),
    feedback: keys.feedback?.flag() ?? false,
  };
  return withBanks(
    rowName,
    keys.banks,
    (bankName, address = keys.address ?? keys.send ?? keys.require('address')) => {
      if (!/^\/[^\s#]*$/.test(address.text())) address.fail('An OSC address starts with a slash.');
      return rowNames(bankName, keys.count?.integer(1, 1024) ?? 1).map((name, index) => ({
        name,
        address: address.text().replace(PLACEHOLDER, String(index + 1)),
        ...common,
      }));
    },
  );
}
