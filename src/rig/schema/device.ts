import { parseEndpoint, type Endpoint } from '../../shared/endpoint.js';
import type { Field } from '../reading/field.js';
import type { Text } from '../reading/tree.js';

export const DEVICE_KEYS = ['profile', 'serial', 'osc'] as const;

export type PortEntry =
  | { readonly type: 'serial'; readonly path: string }
  | { readonly type: 'osc'; readonly listen: Endpoint };

export interface DeviceEntry {
  readonly name: Text;
  readonly profile?: Text;
  readonly port?: PortEntry;
}

export function readDevice(name: Text, field: Field): DeviceEntry {
  const { profile, serial, osc } = field.keys(DEVICE_KEYS);
  const ports: PortEntry[] = [];
  if (serial) ports.push({ type: 'serial', path: serial.text() });
  if (osc) ports.push(readOsc(osc));
  if (ports.length > 1) field.fail(`${name.text} has two ports.`, 'Make two devices of it.');
  return { name, profile: profile?.located(), port: ports[0] };
}

function readOsc(field: Field): PortEntry {
  const listen = field.kind === 'text' ? field : field.keys(['listen']).require('listen');
  return { type: 'osc', listen: listen.parse(parseEndpoint) };
}
