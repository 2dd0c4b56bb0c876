import type { OscEnds } from '../../devices/osc/model.js';
import { parseEndpoint } from '../../shared/endpoint.js';
import type { Field } from '../reading/field.js';
import type { Text } from '../reading/tree.js';
import { readScore } from './iannix-score.js';
import { readNumberRange } from './mapping.js';

const PORT_KEYS = ['serial', 'midi', 'hid', 'osc'] as const;
export const DEVICE_KEYS = [
  'profile',
  ...PORT_KEYS,
  'usb',
  'driver',
  'calibrate',
  'score',
] as const;
export const PANEL_DRIVERS = ['onoff', 'kernel'] as const;

export type PortEntry =
  | { readonly type: 'serial' | 'midi' | 'hid'; readonly name: string }
  | ({ readonly type: 'osc' } & OscEnds);

export interface DeviceEntry {
  readonly name: Text;
  readonly profile?: Text;
  readonly port?: PortEntry;
  /** Its USB socket, to tell it from an identical one. */
  readonly usb?: string;
  /** For a panel: who reads its pins, and the raw readings at the ends of each pot. */
  readonly driver?: (typeof PANEL_DRIVERS)[number];
  readonly score?: OscEnds['score'];
  readonly calibrate: readonly (readonly [Text, readonly [number, number]])[];
}

export function readDevice(name: Text, field: Field): DeviceEntry {
  const keys = field.keys(DEVICE_KEYS);
  const ports = PORT_KEYS.flatMap((type) => (keys[type] ? [readPort(type, keys[type])] : []));
  if (ports.length > 1) field.fail(`${name.text} has two ports.`, 'Make two devices of it.');
  if (keys.usb && !/^\d+-\d+(\.\d+)*$/.test(keys.usb.text())) {
    keys.usb.fail('This is not a USB socket.', '"tapehall devices" shows them, such as 1-1.2.');
  }
  return {
    name,
    profile: keys.profile?.located(),
    port: ports[0],
    usb: keys.usb?.text(),
    score: keys.score && readScore(keys.score),
    driver: keys.driver?.oneOf(PANEL_DRIVERS),
    calibrate: keys.calibrate?.entries().map(([pot, ends]) => [pot, readNumberRange(ends)]) ?? [],
  };
}

function readPort(type: PortEntry['type'], field: Field): PortEntry {
  if (type !== 'osc') {
    // ALSA's client number, which tools print after the name, changes between boots.
    const name = type === 'midi' ? field.text().replace(/ \d+:\d+$/, '') : field.text();
    return name === '' ? field.fail(`${field.label} is empty.`, 'Give it a name.') : { type, name };
  }
  const { listen, send } =
    field.kind === 'text' ? { listen: field, send: undefined } : field.keys(['listen', 'send']);
  if (!listen && !send) field.fail('OSC needs a port.', 'Add "listen: PORT" or "send: HOST:PORT".');
  return { type, listen: listen?.parse(parseEndpoint), send: send?.parse(parseEndpoint) };
}
