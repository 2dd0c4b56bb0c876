import { isAlias, isMap, isScalar, isSeq, parseDocument } from 'yaml';
import type { Pair, ParsedNode, YAMLSeq } from 'yaml';
import { UserError } from '../shared/errors.js';
import { fold } from '../shared/names.js';

// These change a rig's text in place, so that all else in it stays byte for byte as it was typed.

type Entry = Pair<ParsedNode, ParsedNode | null>;
export type NewMapping = Readonly<Record<string, string | readonly string[] | undefined>>;

/** Given a mapping's names, says which of them stay. With none left on a side, it goes. */
export type Pruner = (
  from: string[],
  to: string[],
  keys: string[],
) => { from: string[]; to: string[] } | undefined;

const rootOf = (text: string) =>
  parseDocument(text, { schema: 'failsafe', uniqueKeys: false }).contents;
const wordOf = (node: unknown) => (isScalar(node) ? (node.source ?? '').trim() : '');
const splice = (text: string, from: number, to: number, added = '') =>
  text.slice(0, from) + added + text.slice(to);
const lineStart = (text: string, at: number) => text.lastIndexOf('\n', at - 1) + 1;
const lineEnd = (text: string, at: number) => `${text}\n`.indexOf('\n', at);
const indentAt = (text: string, at: number) => ' '.repeat(at - lineStart(text, at));

/** Bare where YAML could not take it for anything but text. */
function flow(value: string | readonly string[]): string {
  if (typeof value !== 'string') return `[${value.map(flow).join(', ')}]`;
  const isBare = /^-?[\p{L}\p{N}]( ?[\p{L}\p{N}_./%+-])*$/u.test(value) && value !== 'null';
  return isBare ? value : JSON.stringify(value);
}

function entryIn(node: unknown, key: string): Entry | undefined {
  const entries = isMap(node) ? (node.items as Entry[]) : [];
  return entries.find((entry) => fold(wordOf(entry.key)) === fold(key));
}

function listEntry(text: string, page: string | undefined): Entry | undefined {
  const root = rootOf(text);
  const entry =
    page === undefined ? entryIn(root, 'mappings') : entryIn(entryIn(root, 'pages')?.value, page);
  const { value } = entry ?? {};
  if (isAlias(value) || isMap(value) || (!entry && page !== undefined)) {
    const problem = `The mappings of ${page ?? 'every page'} are not written as a plain list.`;
    throw new UserError(problem, 'Change them with "tapehall edit".');
  }
  return entry;
}

function lastIn(node: ParsedNode): ParsedNode | undefined {
  if (isSeq(node)) return node.items.at(-1);
  const entry = isMap(node) ? node.items.at(-1) : undefined;
  return entry?.value ?? entry?.key;
}

/** Where a node's own text ends, before any comment or blank line after it. */
function endOf(node: ParsedNode): number {
  const last = (isMap(node) || isSeq(node)) && !node.flow ? lastIn(node) : undefined;
  return last ? endOf(last) : node.range[1];
}

function addToFlow(text: string, node: ParsedNode, item: string): string {
  const last = lastIn(node);
  const end = last ? endOf(last) : node.range[0] + 1;
  return splice(text, end, end, last ? `, ${item}` : item);
}

/** Adds a key at the end of the rig, with its value in flow style or as one line of a block. */
function addSection(
  text: string,
  root: ParsedNode | null,
  key: string,
  inFlow: string,
  line: string,
): string {
  if (isMap(root) && root.flow) return addToFlow(text, root, `"${key}": ${inFlow}`);
  const [indent, end] = [indentAt(text, root?.range[0] ?? 0), text.search(/\n(\.\.\.\s*)?$|$/)];
  return splice(text, end, end, `\n\n${indent}${key}:\n${indent}  ${line}`);
}

/** Gives `key` a value under one of the rig's own keys, such as `audio`. */
export function setSetting(text: string, section: string, key: string, value: string): string {
  const [root, item] = [rootOf(text), `${key}: ${flow(value)}`];
  const entry = entryIn(root, section);
  if (!entry) return addSection(text, root, section, `{ ${item} }`, item);
  const replaceValue = ({ key: name, value: old }: Entry, added: string) =>
    old && old.range[0] < old.range[1]
      ? splice(text, old.range[0], old.range[1], added)
      : splice(
          text,
          name.range[1],
          name.range[1] + (/^ *:/.exec(text.slice(name.range[1]))?.[0].length ?? 0),
          `: ${added}`,
        );
  const settings = entry.value;
  if (isAlias(settings))
    throw new UserError(
      `"${section}" is written as an alias.`,
      `Add "${item}" with "tapehall edit".`,
    );
  if (!isMap(settings)) return replaceValue(entry, `{ ${item} }`);
  const old = entryIn(settings, key);
  if (old) return replaceValue(old, flow(value));
  if (settings.flow) return addToFlow(text, settings, item);
  const end = lineEnd(text, endOf(settings) - 1);
  return splice(text, end, end, `\n${indentAt(text, settings.items[0]?.key.range[0] ?? 0)}${item}`);
}

/** Adds a mapping at the end of a page, or of those that are on every page. */
export function addMapping(text: string, page: string | undefined, mapping: NewMapping): string {
  const given = Object.entries(mapping).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}: ${flow(value)}`],
  );
  const item = `{ ${given.join(', ')} }`;
  const entry = listEntry(text, page);
  const root = rootOf(text);
  if (!entry) {
    return addSection(text, root, 'mappings', `[${item}]`, `- ${item}`);
  }
  const { key, value } = entry;
  const owner = page === undefined ? root : entryIn(root, 'pages')?.value;
  const isInFlow = isMap(owner) && owner.flow === true;
  if (isSeq(value) && value.flow && (isInFlow || value.items.length > 0)) {
    return addToFlow(text, value, item);
  }
  if (isSeq(value) && !value.flow) {
    const end = lineEnd(text, endOf(value) - 1);
    return splice(text, end, end, `\n${indentAt(text, value.range[0])}- ${item}`);
  }
  const [from, to] = [key.range[1], Math.max(key.range[1], value?.range[1] ?? 0)];
  if (isInFlow) return splice(text, from, to, `: [${item}]`);
  const isBlank = value?.range[0] === value?.range[1];
  const bare = isBlank ? text : splice(text, from, to, ':');
  const end = lineEnd(bare, from);
  return splice(bare, end, end, `\n${indentAt(text, key.range[0])}  - ${item}`);
}

function removeItem(text: string, list: YAMLSeq.Parsed, item: ParsedNode): string {
  const end = endOf(item);
  if (list.flow) {
    const after = /^\s*, */.exec(text.slice(end))?.[0].length ?? 0;
    const before = after > 0 ? 0 : (/, *$/.exec(text.slice(0, item.range[0]))?.[0].length ?? 0);
    return splice(text, item.range[0] - before, end + after);
  }
  const dash = text.lastIndexOf('-', item.range[0] - 1);
  const stop = lineEnd(text, end - 1);
  const comments = text.slice(dash, stop).match(/(?<=\s)#[^"'\n]*$|(?<=[\]}] +)#.*$/gm) ?? [];
  const kept = comments.map((comment) => `${indentAt(text, dash)}${comment}\n`).join('');
  return splice(text, lineStart(text, dash), stop + 1, kept);
}

/** Takes mappings, or names out of their lists, from one page. Returns what it took. */
export function pruneMappings(text: string, page: string | undefined, prune: Pruner) {
  const list = listEntry(text, page)?.value;
  const removed: { from: string[]; to: string[] }[] = [];
  let result = text;
  // From the end, so that the places of those before stay true.
  for (const item of isSeq(list) ? list.items.toReversed() : []) {
    const [fromNode, toNode] = ['from', 'to'].map((key) => entryIn(item, key)?.value);
    const namesIn = (node: unknown) => (isSeq(node) ? node.items : node ? [node] : []).map(wordOf);
    const [from, to] = [namesIn(fromNode), namesIn(toNode)];
    const keys = isMap(item) ? item.items.map(({ key }) => fold(wordOf(key))) : [];
    const left = prune(from, to, keys);
    if (!left) continue;
    const isFrom = left.from.length < from.length;
    const [node, names] = isFrom ? [fromNode, left.from] : [toNode, left.to];
    const gone = (isFrom ? from : to).filter((name) => !names.includes(name));
    removed.unshift(isFrom ? { from: gone, to } : { from, to: gone });
    result =
      node && names.length > 0
        ? splice(
            result,
            node.range[0],
            endOf(node),
            (isSeq(node) && !node.flow ? ' ' : '') + flow(names),
          )
        : removeItem(result, list as YAMLSeq.Parsed, item);
  }
  return { text: result, removed };
}
