import { createHash } from 'node:crypto';
import { UserError } from '../shared/errors.js';

const NAME_OFFSET = 10;

export interface SynthDef {
  readonly name: string;
  readonly bytes: Buffer;
}

/**
 * Gives a compiled SynthDef a name made from its content. It then cannot replace another on a
 * shared server, nor be mistaken for an older version of itself.
 */
export function uniquelyNamed(label: string, compiled: Buffer): SynthDef {
  const nameLength = compiled[NAME_OFFSET];
  if (compiled.toString('latin1', 0, 4) !== 'SCgf' || nameLength === undefined) {
    throw new UserError(`The unit ${label} is not a compiled SynthDef.`, 'Compile it again.');
  }
  const hash = createHash('sha256').update(compiled).digest('hex').slice(0, 8);
  const name = `${label.replace(/[^\w-]/g, '_').slice(0, 20)}-${hash}`;
  const bytes = Buffer.concat([
    compiled.subarray(0, NAME_OFFSET),
    Buffer.from([name.length]),
    Buffer.from(name),
    compiled.subarray(NAME_OFFSET + 1 + nameLength),
  ]);
  return { name, bytes };
}
