import { execFileSync } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRequire } from 'node:module';
import type * as Lang from '@supercollider/lang';

// Its declarations leave out the `lang` that it exports.
const supercollider = createRequire(import.meta.url)('supercolliderjs') as { lang: typeof Lang };

/** Compiles sclang sources, each of which evaluates to a SynthDef, to their `.scsyndef` bytes. */
export async function compileSynthDefs(sources: readonly string[]): Promise<Buffer[]> {
  process.env.QT_QPA_PLATFORM = 'offscreen';
  if (process.getuid?.() === 0) process.env.QTWEBENGINE_CHROMIUM_FLAGS = '--no-sandbox';
  const sclang = execFileSync('sh', ['-c', 'command -v sclang'], { encoding: 'utf8' }).trim();
  const folder = await mkdtemp(join(tmpdir(), 'tapehall-sclang-'));
  const lang = await supercollider.lang.boot({ sclang, stdin: false, echo: false, debug: false });
  try {
    const compiled: Buffer[] = [];
    for (const source of sources) {
      const file = join(folder, 'compiled');
      const save = `File.use(${JSON.stringify(file)}, "wb", _.write(bytes))`;
      await lang.interpret(`var bytes = { ${source}\n}.value.asBytes; ${save}; nil`);
      compiled.push(await readFile(file));
    }
    return compiled;
  } finally {
    await lang.quit();
    await rm(folder, { recursive: true });
  }
}
