import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Card } from './card.js';

/** The firmware drops whatever comes after this in a line. */
const LONGEST_LINE = 98;

function linesOf(card: Card, file: string): string[] {
  return readFileSync(join(card.folder, 'boot', file), 'utf8')
    .split('\n')
    .map((line) => line.slice(0, LONGEST_LINE))
    .flatMap((line) => (line.startsWith('include ') ? linesOf(card, line.slice(8)) : line));
}

/** The overlays that a Pi's firmware would apply to this card as it was flashed. */
export const configuredOverlays = (card: Card) =>
  linesOf(card, 'config.txt').flatMap((line) => /^dtoverlay=(.+)/.exec(line)?.[1] ?? []);

/** Writes a board's tree, with overlays applied, to pi.dtb in the card's folder. */
export function mergeTree(card: Card, board: string, overlays: string[]): Buffer {
  const files = overlays.map((name) => `boot/overlays/${name}.dtbo`);
  card.sh(`fdtoverlay -i boot/${board}.dtb -o pi.dtb ${files.join(' ')}`);
  return readFileSync(join(card.folder, 'pi.dtb'));
}
