import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { fileError, messageOf, UserError } from '../../shared/errors.js';
import { unknownName } from '../../shared/names.js';

export type UserFunction = (...args: unknown[]) => unknown;

/** Imports a function from a module of the user's. A changed file is read anew. */
export async function importFunction(file: string, name: string): Promise<UserFunction> {
  const url = pathToFileURL(file);
  try {
    url.search = String(statSync(file).mtimeMs);
  } catch (error) {
    throw fileError(file, error);
  }
  const module = (await import(url.href).catch((error: unknown) => {
    throw new UserError(`The module does not load: ${messageOf(error)}`, undefined, { file });
  })) as Record<string, unknown>;
  const exported = module[name];
  if (typeof exported === 'function') return exported as UserFunction;
  const functions = Object.keys(module).filter((key) => typeof module[key] === 'function');
  throw unknownName('exported function', name, functions, { file });
}
