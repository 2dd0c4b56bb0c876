import type {
  Condition,
  FalseReply,
  OscElement,
  OscProfile,
} from '../../../devices/osc/profile.js';
import { ELEMENT_KINDS } from '../../../shared/element-event.js';
import type { Field, Keys } from '../../reading/field.js';
import type { Text } from '../../reading/tree.js';
import { readNumberRange } from '../mapping.js';
import { PLACEHOLDER, readRows, rowNames, withBanks } from './rows.js';

export const OSC_KEYS = ['listen', 'reply', 'ids', 'ignore', 'elements'] as const;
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
    ids: keys.ids && readNumberRange(keys.ids),
    ignore: keys.ignore?.list().map(readFalseReply),
  };
}

function readAddress(field: Field): string {
  if (!/^\/[^\s#]*$/.test(field.text())) field.fail('An OSC address starts with a slash.');
  return field.text();
}

function readCondition(field: Field): Condition {
  const keys = field.keys(['argument', 'is']);
  return { argument: keys.require('argument').integer(1, 64), is: keys.require('is').text() };
}

function readFalseReply(field: Field): FalseReply {
  const keys = field.keys(['after', 'unless', 'address', 'when']);
  return {
    after: keys.require('after').list().map(readAddress),
    unless: keys.unless?.number(),
    address: readAddress(keys.require('address')),
    when: keys.when && readCondition(keys.when),
  };
}

function readRow(rowName: Text, row: Field): OscElement[] {
  const keys = row.keys(ROW_KEYS);
  const common = {
    when: keys.when && readCondition(keys.when),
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
      const pattern = readAddress(address);
      return rowNames(bankName, keys.count?.integer(1, 1024) ?? 1).map((name, index) => ({
        name,
        address: pattern.replace(PLACEHOLDER, String(index + 1)),
        ...common,
      }));
    },
  );
}
