type Entry = Readonly<Record<string, unknown>>;

/** What a `groupType` adds beside the note itself. */
const COMPANIONS = [
  [/touch/i, 'touch', 'polyTouch'],
  [/ctl|cc/i, 'cc', 'cc'],
] as const;
const WHOLE_CHANNEL: Record<string, string> = {
  bend: 'bend',
  touch: 'pressure',
  program: 'program',
};

/** Some values are given for each system. */
const onLinux = (value: unknown) =>
  typeof value === 'object' && value !== null && 'linux' in value ? value.linux : value;
const entryOf = (value: unknown): Entry =>
  Object.fromEntries(
    Object.entries(Object(value) as Entry).flatMap(([key, one]) =>
      one === null ? [] : [[key, onLinux(one)]],
    ),
  );
const textOf = (value: unknown) =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : '';
const isWithin = (value: unknown, limit: number): value is number =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) < limit;

/** A profile's row for one of Modality's elements, or why there can be none. */
function rowOf(element: Entry): Entry | string {
  const { midiChan, midiNum: number, ioType, spec, mode } = element;
  const type = textOf(element.midiMsgType);
  const sort = textOf(element.elementType ?? element.type);
  const common = { channel: isWithin(midiChan, 16) ? midiChan + 1 : undefined };
  if (ioType === 'out') return 'it is an output only';
  if (type in WHOLE_CHANNEL) {
    return type === 'program' && isWithin(number, 128)
      ? { program: number, ...common }
      : { message: WHOLE_CHANNEL[type], ...common };
  }
  if (!isWithin(number, 128)) return `it has no number for "${type}"`;
  const feedback = ioType === 'inout' ? 'on' : undefined;
  if (/^noteOn/.test(type)) return { note: number, ...common, feedback };
  if (type === 'polyTouch')
    return {
      packed: 'poly-pressure',
      when: { byte: 1, is: number },
      value: { byte: 2 },
      ...common,
    };
  if (type === 'cc14' && number < 32) return { cc: number, bits: 14, ...common, feedback };
  if (type !== 'cc' && type !== 'control') return `its message type is "${type}"`;
  const isButton = /button|pad|key/i.test(sort) || (spec === 'midiBut' && sort !== 'encoder');
  const kind = isButton ? (mode === 'toggle' ? 'switch' : 'button') : undefined;
  return { cc: number, ...common, kind, feedback };
}

/** Turns a Modality description, as plain data, into a profile. */
export function profileOf(
  data: unknown,
  most: number,
): { profile: Entry; elements: number; leftOut: string[] } {
  const description = entryOf(data);
  const rows = new Map<string, Entry>();
  const taken = new Set<string>();
  const leftOut: string[] = [];
  const endless: string[] = [];
  const add = (path: readonly string[], element: Entry) => {
    const wanted = path
      .join('.')
      .replace(/\.(\d)/g, (dot, digit: string, at: number, all: string) =>
        /\d/.test(all[at - 1] ?? '') ? dot : digit,
      );
    let name = wanted.replace(/[^\p{L}\p{N}_.-]/gu, '_') || 'control';
    while (taken.has(name.toLowerCase())) name += '_';
    taken.add(name.toLowerCase());
    const row = rows.size < most ? rowOf(element) : `a profile has at most ${most} elements`;
    if (typeof row === 'string') leftOut.push(`${name}: ${row}`);
    else rows.set(name, row);
    const manner = [element.elementType, element.type, element.mode, element.valueType];
    if (manner.some((word) => /encoder|relative/i.test(textOf(word)))) endless.push(name);
  };
  const walk = (node: Entry, inherited: Entry, path: readonly string[]) => {
    const shared = { ...inherited, ...entryOf(node.shared) };
    const element = { ...shared, ...node };
    const groupType = textOf(element.groupType);
    if (Array.isArray(node.elements)) {
      const children = node.elements.flat().map(entryOf);
      // A note's release is part of its button here, so a pair of on and off becomes one element.
      const kept = children.filter(
        (child) => (child.midiMsgType ?? shared.midiMsgType) !== 'noteOff',
      );
      for (const child of kept) {
        const key = textOf(child.key) || String(children.indexOf(child) + 1);
        walk(child, shared, key === 'on' && kept.length < children.length ? path : [...path, key]);
      }
    } else if (/^note/.test(groupType) && !node.midiMsgType) {
      add(path, { ...element, midiMsgType: 'noteOn' });
      for (const [pattern, key, midiMsgType] of COMPANIONS) {
        if (pattern.test(groupType))
          add([...path, key], { ...element, midiMsgType, spec: undefined, elementType: 'knob' });
      }
    } else add(path, element);
  };
  walk(entryOf(description.elementsDesc), {}, []);

  if (description.specialMessages)
    leftOut.push(
      `special messages: ${Object.keys(entryOf(description.specialMessages)).join(', ')}`,
    );
  if (description.parentDesc)
    leftOut.push(`its parent, ${textOf(description.parentDesc)}, which was not found beside it`);
  if (endless.length > 0)
    leftOut.push(`the relative code, if any, of ${endless.join(', ')}: add "encoder:" to them`);
  const match =
    textOf(description.idInfo) ||
    textOf(entryOf(description.idInfo).deviceName) ||
    textOf(description.deviceName);
  const about = `${textOf(description.deviceName) || match}, imported from a Modality description.`;
  const profile = {
    format: 1,
    about,
    match: match.replace(/\*.*/, '').trim() || undefined,
    elements: Object.fromEntries(rows),
  };
  return { profile, elements: rows.size, leftOut };
}
