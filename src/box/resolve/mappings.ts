import type {
  Mapping,
  PageTarget,
  ParameterTarget,
  Source,
  Target,
} from '../../mapping/mapping.js';
import type { ParameterSpec } from '../../params/spec.js';
import { parseValue } from '../../params/value-text.js';
import type { Text } from '../../rig/reading/tree.js';
import type { MappingEntry } from '../../rig/schema/mapping.js';
import { at, UserError } from '../../shared/errors.js';
import { quote, requireEntry, requireName, splitName } from '../../shared/names.js';
import { checkActionValue, findMember } from './chain.js';
import type { Rig } from './rig.js';

export type RigParts = Pick<Rig, 'devices' | 'chain' | 'pages'>;

/** One mapping for each pair of a source and a target. */
export function resolveMapping(entry: MappingEntry, parts: RigParts): Mapping[] {
  const sources = entry.from.map(({ text, place }) => at(place, () => source(text, entry, parts)));
  const targets = entry.to.map(({ text, place }) => at(place, () => target(text, entry, parts)));
  return sources.flatMap((source) =>
    targets.map((target) => ({ source, target, page: entry.page })),
  );
}

function source(text: string, { input, encoder }: MappingEntry, parts: RigParts): Source {
  const [owner, member] = splitName(text);
  if (member === undefined) {
    throw new UserError(`${quote(text)} is not DEVICE.ELEMENT.`, 'Write it like keys.cc7.');
  }
  const { name: device, model } = requireEntry('device', owner, parts.devices);
  const { name: element, events } = model.element(member);
  return { device, element, events, input, encoder };
}

function target(text: string, entry: MappingEntry, parts: RigParts): Target {
  const [typedOwner, typedMember] = splitName(text);
  const owner = requireName('target', typedOwner, [...parts.chain.keys(), 'page']);
  if (owner === 'page') return pageTarget(typedMember, entry.value?.text, parts.pages);
  const { definition } = requireEntry('unit', owner, parts.chain);
  const member = findMember(owner, definition, typedMember ?? '');
  if (member.type === 'parameter') return parameterTarget(member.name, member.spec, entry);
  checkActionValue(member.name, member.spec, entry.value?.text);
  return { type: 'command', name: member.name, value: entry.value?.text };
}

function parameterTarget(name: string, spec: ParameterSpec, entry: MappingEntry): ParameterTarget {
  const parse = ({ text, place }: Text) => at(place, () => parseValue(name, spec, text));
  const [from = spec.min, to = spec.max] = entry.range?.map(parse) ?? [];
  const curve = entry.curve ?? spec.curve;
  if (curve === 'exponential' && from * to <= 0) {
    const fix = 'Give a range that stays above 0, or use "curve: squared".';
    throw new UserError('An exponential curve cannot reach or cross 0.', fix);
  }
  const { takeover, value } = entry;
  const span = { from, to, curve };
  return { type: 'parameter', name, spec, span, takeover, value: value && parse(value) };
}

function pageTarget(
  member: string | undefined,
  value: string | undefined,
  pages: readonly string[],
): PageTarget {
  if (pages.length === 0) throw new UserError('The rig has no pages.', 'Add some under "pages:".');
  if (member === undefined) {
    if (value === undefined) return { type: 'page-dial' };
    return { type: 'page-named', page: requireName('page', value, pages) };
  }
  const name = requireName('page', member, ['next', 'previous', ...pages]);
  if (name === 'next') return { type: 'page-step', by: 1 };
  return name === 'previous' ? { type: 'page-step', by: -1 } : { type: 'page-named', page: name };
}
