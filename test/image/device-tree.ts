export interface TreeNode {
  readonly path: string;
  readonly parent?: TreeNode;
  readonly properties: Map<string, Buffer>;
}

const [BEGIN_NODE, END_NODE, PROPERTY, END] = [1, 2, 3, 9];

/** The properties that name another node, and that node's count of the cells after its handle. */
const REFERENCES: [property: RegExp, cells?: string][] = [
  [/^clocks$/, '#clock-cells'],
  [/^dmas$/, '#dma-cells'],
  [/^(.+-)?gpios?$/, '#gpio-cells'],
  [/^mboxes$/, '#mbox-cells'],
  [/^phys$/, '#phy-cells'],
  [/^power-domains$/, '#power-domain-cells'],
  [/^resets$/, '#reset-cells'],
  [/^sound-dai$/, '#sound-dai-cells'],
  [/^(.+-supply|pinctrl-\d|mmc-pwrseq|firmware|interrupt-parent)$/],
];

/** The nodes of a compiled device tree. */
export function readTree(blob: Buffer): TreeNode[] {
  const textAt = (start: number) => blob.toString('latin1', start, blob.indexOf(0, start));
  const padded = (length: number) => Math.ceil(length / 4) * 4;
  const nodes: TreeNode[] = [];
  let node: TreeNode | undefined;
  for (let at = blob.readUInt32BE(8); blob.readUInt32BE(at) !== END; at += 4) {
    const token = blob.readUInt32BE(at);
    if (token === BEGIN_NODE) {
      const name = textAt(at + 4);
      node = { path: node ? `${node.path}/${name}` : '', parent: node, properties: new Map() };
      nodes.push(node);
      at += padded(name.length + 1);
    } else if (token === END_NODE) node = node!.parent;
    else if (token === PROPERTY) {
      const length = blob.readUInt32BE(at + 4);
      const name = textAt(blob.readUInt32BE(12) + blob.readUInt32BE(at + 8));
      node!.properties.set(name, blob.subarray(at + 12, at + 12 + length));
      at += 8 + padded(length);
    }
  }
  return nodes;
}

export const textsOf = (node: TreeNode, name: string) =>
  node.properties.get(name)?.toString().split('\0').slice(0, -1) ?? [];

export function cellsOf(node: TreeNode, name: string): number[] {
  const bytes = node.properties.get(name) ?? Buffer.alloc(0);
  return Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readUInt32BE(index * 4));
}

export const isEnabled = (node?: TreeNode): boolean =>
  !node || (textsOf(node, 'status')[0] !== 'disabled' && isEnabled(node.parent));

/** The node that a driver binds to: this one, or the nearest above it. */
export const deviceOf = (node: TreeNode): TreeNode =>
  node.properties.has('compatible') ? node : deviceOf(node.parent!);

/** The nodes that a property names. */
export function referencesOf(tree: TreeNode[], node: TreeNode, property: string): TreeNode[] {
  const kind = REFERENCES.find(([pattern]) => pattern.test(property));
  const cells = kind ? cellsOf(node, property) : [];
  const named: TreeNode[] = [];
  while (cells.length > 0) {
    const handle = cells.shift();
    const target = tree.find((one) => cellsOf(one, 'phandle')[0] === handle);
    const count = target && (kind?.[1] ? cellsOf(target, kind[1]).at(0) : 0);
    if (!target || count === undefined || cells.splice(0, count).length < count)
      throw new Error(`${node.path}: ${property} names nothing that supplies it`);
    named.push(target);
  }
  return named;
}

/** The devices that must be up before this one: its bus, clocks, DMA, pins and regulators. */
export function suppliersOf(tree: TreeNode[], device: TreeNode): TreeNode[] {
  const named = tree
    .filter((node) => deviceOf(node) === device)
    .flatMap((node) => [...node.properties.keys()].flatMap((key) => referencesOf(tree, node, key)));
  return [...named, ...(device.parent ? [device.parent] : [])].map(deviceOf);
}
