import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../src/shared/paths.js';

/** Each SynthDef that we ship: its source text, and where its compiled form is kept. */
export function unitSources(): { source: string; compiledFile: string }[] {
  return ['units', 'examples']
    .map((name) => join(PACKAGE_ROOT, name))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
    )
    .filter((file) => file.endsWith('.scd'))
    .map((file) => ({
      source: readFileSync(file, 'utf8'),
      compiledFile: file.replace(/\.scd$/, '.scsyndef'),
    }));
}
