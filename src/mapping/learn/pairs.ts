import type { ElementEvent } from '../../shared/element-event.js';

export interface Heard {
  readonly device: string;
  readonly event: ElementEvent;
  readonly time: number;
}

const [NRPN_HIGH, NRPN_LOW, DATA, LOW_BITS] = [99, 98, 6, 32];
/** The two halves of a value come together, where two separate controls would not. */
const TOGETHER_MS = 30;

function controllerOf({ device, event }: Heard) {
  const [, channel, number] = /^(ch\d+)\.cc(\d+)$/.exec(event.element) ?? [];
  return channel ? { channel, number: Number(number), lane: `${device}.${channel}` } : undefined;
}

/** Rewrites controllers that keep coming as a 14-bit pair, or as an NRPN, as the one that they are. */
export function joinPairs(heard: readonly Heard[]): Heard[] {
  const sightings = new Map<string, number>();
  const previous = new Map<string, { number: number; time: number }>();
  for (const one of heard) {
    const { lane, number } = controllerOf(one) ?? { lane: '', number: NaN };
    const before = previous.get(lane);
    if (before && before.number < LOW_BITS && before.number + LOW_BITS === number) {
      const key = `${lane}.${before.number}`;
      if (one.time - before.time <= TOGETHER_MS) sightings.set(key, (sightings.get(key) ?? 0) + 1);
    }
    previous.set(lane, { number, time: one.time });
  }

  const latest = new Map<string, number>();
  return heard.flatMap((one) => {
    const controller = controllerOf(one);
    if (!controller) return [one];
    const { lane, channel, number } = controller;
    const valueOf = (of: number) => latest.get(`${lane}.${of}`);
    latest.set(`${lane}.${number}`, one.event.raw);
    if (number === NRPN_HIGH || number === NRPN_LOW) return [];
    const first = number < 2 * LOW_BITS ? number % LOW_BITS : number;
    const isPair = (sightings.get(`${lane}.${first}`) ?? 0) >= 2;
    const low = first === DATA ? valueOf(NRPN_LOW) : undefined;
    const nrpn = low === undefined ? undefined : `nrpn${(valueOf(NRPN_HIGH) ?? 0) * 128 + low}`;
    if (!isPair) {
      return nrpn
        ? [{ ...one, event: { ...one.event, element: `${channel}.${nrpn}.7bit` } }]
        : [one];
    }
    const high = valueOf(first);
    if (number === first || high === undefined) return [];
    const [element, raw] = [`${channel}.${nrpn ?? `cc${first}.14bit`}`, high * 128 + one.event.raw];
    return [{ ...one, event: { ...one.event, element, raw, value: raw / 16383 } }];
  });
}
