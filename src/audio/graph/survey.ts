import type { OscValue } from '../../shared/osc.js';

/** A node that is on the server already. A group has no `def`. */
export interface FoundNode {
  readonly id: number;
  readonly def?: string;
  readonly controls: Readonly<Record<string, number | undefined>>;
  readonly children: readonly FoundNode[];
}

/** Reads the answer to `/g_queryTree` with controls. */
export function readTree(reply: readonly OscValue[]): FoundNode {
  let place = 1;
  const next = () => reply[place++];
  const node = (): FoundNode => {
    const [id, count] = [Number(next()), Number(next())];
    if (count >= 0) return { id, controls: {}, children: Array.from({ length: count }, node) };
    const def = String(next());
    const controls = Array.from(
      { length: Number(next()) },
      () => [String(next()), Number(next())] as const,
    );
    return { id, def, controls: Object.fromEntries(controls), children: [] };
  };
  return node();
}

export const descendantsOf = (node: FoundNode): FoundNode[] =>
  node.children.flatMap((child) => [child, ...descendantsOf(child)]);
