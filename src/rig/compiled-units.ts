import { basename, join } from 'node:path';
import { makeSpareFolder } from '../shared/spare-folder.js';
import { writeDurably } from './durable.js';
import { stampOf } from './sources.js';

/** SynthDefs that could not be written beside their sources, each with what was there instead. */
const elsewhere = new Map<string, { readonly spare: string; readonly stamp: string }>();

/** Saves what sclang has made, in a stand-in folder if the unit's own cannot be written. */
export async function saveSynthDef(file: string, bytes: Buffer): Promise<void> {
  await writeDurably(file, bytes).catch(async (error: unknown) => {
    const folder = makeSpareFolder(file);
    if (folder === undefined) throw error;
    const spare = join(folder, basename(file));
    await writeDurably(spare, bytes);
    elsewhere.set(file, { spare, stamp: stampOf(file) });
  });
}

/** Where the newest of a SynthDef is. */
export function savedSynthDef(file: string): string {
  const known = elsewhere.get(file);
  return known && known.stamp === stampOf(file) ? known.spare : file;
}
