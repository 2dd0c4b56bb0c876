import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface SoundCard {
  /** ALSA's name for it, which does not depend on the order of plugging in. */
  readonly id: string;
  readonly canRecord: boolean;
}

export const isLastResort = (id: string) => /hdmi|^Headphones$/i.test(id);

/** The cards that can play, best first. USB MIDI controllers are cards too, but cannot. */
export function soundCards(folder = '/proc/asound'): SoundCard[] {
  const read = (name: string) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '';
  const streams = read('pcm').split('\n');
  const rank = ({ id, canRecord }: SoundCard) => (isLastResort(id) ? 2 : canRecord ? 0 : 1);
  return [...read('cards').matchAll(/^\s*(\d+) \[(\S+?)\s*\]/gm)]
    .flatMap(([, number = '', id = '']) => {
      const first = streams.find((line) => line.startsWith(`${number.padStart(2, '0')}-00`)) ?? '';
      return /: playback \d/.test(first) ? [{ id, canRecord: /: capture \d/.test(first) }] : [];
    })
    .sort((a, b) => rank(a) - rank(b));
}
