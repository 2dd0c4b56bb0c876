import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { MixerStore } from '../audio/server/mixer.js';
import { writeDurably } from './durable.js';
import { FORMAT } from './reading/document.js';

const HEADING = `# format: ${FORMAT}\n`;

/** A card's levels belong to the box, not to a show. */
export function mixerFiles(home: string): MixerStore {
  const fileOf = (card: string) => join(home, 'mixers', `${encodeURIComponent(card)}.state`);
  return {
    read: (card) =>
      readFile(fileOf(card), 'utf8').then(
        (text) => text.replace(HEADING, ''),
        () => undefined,
      ),
    write: (card, state) => writeDurably(fileOf(card), HEADING + state),
  };
}
