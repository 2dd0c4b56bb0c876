import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../src/shared/paths.js';

/** Each built-in SynthDef: its source text, and where its compiled form is kept. */
export function unitSources(): { source: string; compiledFile: string }[] {
  const folder = join(PACKAGE_ROOT, 'units');
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.scd'))
    .map((name) => ({
      source: readFileSync(join(folder, name), 'utf8'),
      compiledFile: join(folder, name.replace(/\.scd$/, '.scsyndef')),
    }));
}
