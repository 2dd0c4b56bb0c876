import { parseValue } from '../../params/value-text.js';
import type { Calls, Streams } from '../api/protocol.js';
import type { Box } from '../box.js';
import { SECONDS } from '../resolve/built-ins.js';
import type { Caller } from './server.js';

/** Any argument may be missing, since requests come from outside. */
export type Handlers = {
  [K in keyof Calls]: (
    box: Box,
    args: Partial<Calls[K]['args']>,
  ) => Calls[K]['result'] | Promise<Calls[K]['result']>;
} & {
  [K in keyof Streams]: (
    box: Box,
    args: Partial<Streams[K]['args']>,
    caller: Caller<Streams[K]['result']>,
  ) => undefined | Promise<Streams[K]['result']>;
};

export const millisecondsIn = (name: string, text = '0') => parseValue(name, SECONDS, text) * 1000;
