import { UserError } from './errors.js';
import { quote } from './names.js';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export const LOOPBACK = '127.0.0.1';

/** Reads `host:port`. A bare port means loopback. */
export function parseEndpoint(text: string): Endpoint {
  const match = /^(?:([\w.-]+):)?(\d{1,5})$/.exec(text.trim());
  const port = Number(match?.[2]);
  if (!match || port < 1 || port > 65535) {
    throw new UserError(
      `${quote(text)} is not an address.`,
      'Write a port from 1 to 65535, or HOST:PORT such as 127.0.0.1:7777.',
    );
  }
  const host = match[1] ?? LOOPBACK;
  return { host: host.toLowerCase() === 'localhost' ? LOOPBACK : host, port };
}

export function describeEndpoint({ host, port }: Endpoint): string {
  return `${host}:${port}`;
}
