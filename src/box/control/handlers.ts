import type { Parameter } from '../../params/parameter.js';
import { formatValue } from '../../params/value-text.js';
import { UserError } from '../../shared/errors.js';
import { findName, requireName } from '../../shared/names.js';
import { tidy } from '../../shared/numbers.js';
import type { Calls, Reading, Streams } from '../api/protocol.js';
import type { Box } from '../box.js';
import type { Caller } from './server.js';

type Arguments = Partial<Record<string, string>>;
type Handlers = {
  [K in keyof Calls]: (
    box: Box,
    args: Partial<Calls[K]['args']>,
  ) => Calls[K]['result'] | Promise<Calls[K]['result']>;
} & {
  [K in keyof Streams]: (box: Box, args: Partial<Streams[K]['args']>, caller: Caller) => undefined;
};

function reading({ name, spec, value }: Parameter): Reading {
  return { name, value: tidy(value), text: formatValue(spec, value) };
}

const HANDLERS: Handlers = {
  status: (box) => box.status(),

  get({ instrument }, { name }) {
    const all = [...instrument.parameters.values()];
    if (name === undefined) return all.map(reading);
    const unit = findName(name, instrument.rig.chain.keys());
    if (unit === undefined) return [reading(instrument.parameter(name))];
    return all.filter((parameter) => parameter.name.startsWith(`${unit}.`)).map(reading);
  },

  set({ instrument }, { name = '', value }) {
    const parameter = instrument.set(name, value);
    return parameter ? [reading(parameter)] : [];
  },

  page({ instrument }, { name }) {
    if (name !== undefined) instrument.turnPage(name);
    return { page: instrument.page ?? null, pages: instrument.rig.pages };
  },

  kcsSend({ instrument }, { unit: typed, base64 = '' }) {
    const modems = instrument.chain.filter(({ definition }) => definition.driver === 'kcs');
    const names = modems.map(({ name }) => name);
    if (names[0] === undefined) {
      throw new UserError('The rig has no modem.', 'Add "modem: { unit: kcs }" to its chain.');
    }
    const unit = requireName('modem', typed ?? names[0], names);
    const bytes = Buffer.from(base64, 'base64');
    instrument.sound.perform(unit, 'send', bytes);
    return { unit, bytes: bytes.length };
  },

  monitor(box, _args, { push, signal }) {
    box.events.listen(push, signal);
  },
};

/** Checks a request from outside, and carries it out. */
export function handleRequest(box: Box, request: unknown, caller: Caller): unknown {
  const { call, args = {} } = Object(request) as Record<string, unknown>;
  const isText = (value: unknown) => typeof value === 'string';
  if (typeof call !== 'string' || !Object.values(Object(args) as object).every(isText)) {
    throw new UserError('A request is { "call": NAME, "args": { NAME: TEXT } }.');
  }
  const name = requireName('call', call, Object.keys(HANDLERS) as (keyof Handlers)[]);
  return HANDLERS[name](box, Object(args) as Arguments, caller);
}
