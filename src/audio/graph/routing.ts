import { INPUT, type ChainUnit } from '../unit.js';
import type { Stage } from './stage.js';

export const INPUT_BUS = 512;
export const OUTPUT_BUS = 0;

export interface Link {
  readonly from: number;
  readonly to: number;
  readonly group: number;
  /** Its other controls. */
  readonly settings: Readonly<Record<string, number>>;
}

export const keyOf = ({ from, to, settings }: Omit<Link, 'group'>) =>
  `${from}>${to}*${settings.times ?? 1}`;

/** The links that join the running stages. The signal passes by a unit that has none. */
export function linksOf(
  chain: readonly ChainUnit[],
  stages: readonly Stage[],
  isHeard: boolean,
): Link[] {
  const sourcesOf = (name: string): (Stage | undefined)[] => {
    const stage = stages.find(({ unit }) => unit.name === name);
    if (stage || name === INPUT) return [stage];
    return chain.find((unit) => unit.name === name)?.inputs.flatMap(sourcesOf) ?? [];
  };
  const links = stages.flatMap((stage) => {
    const sources = stage.unit.inputs.flatMap(sourcesOf);
    return [...new Set(sources)].map((source) => {
      // Two empty branches carry the same signal twice.
      const times = sources.filter((one) => one === source).length;
      const mono = Number(source?.unit.definition.isMono ?? false);
      const settings = { times, mono, ...stage.linkSettings() };
      return { from: source?.outBus ?? INPUT_BUS, to: stage.inBus, group: stage.group, settings };
    });
  });
  const last = stages.at(-1);
  return last && isHeard
    ? [...links, { from: last.outBus, to: OUTPUT_BUS, group: last.group, settings: {} }]
    : links;
}
