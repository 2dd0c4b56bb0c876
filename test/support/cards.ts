import { soundCards } from '../../src/audio/server/sound-cards.js';
import { tempFolder } from './files.js';

const usbSide = (side: string, channels: number, rates: string) => `${side}:
  Status: Stop
  Interface 1
    Altset 1
    Format: S16_LE
    Channels: ${channels}
    Endpoint: 0x01 (1 OUT) (ADAPTIVE)
    Rates: ${rates}
    Bits: 16
`;
const usb = (id: string, playback: string, capture?: string, channels = 2) => ({
  id,
  driver: 'USB-Audio',
  streams: `playback 1${capture ? ' : capture 1' : ''}`,
  stream0: `${id} at usb-3f980000.usb-1.2, full speed : USB Audio

${usbSide('Playback', 2, playback)}
${capture ? usbSide('Capture', channels, capture) : ''}`,
});

/** As the kernel's drivers describe them in /proc/asound. */
export const CARDS = {
  headphones: { id: 'Headphones', driver: 'bcm2835_headpho', streams: 'playback 8' },
  hdmi: { id: 'vc4hdmi0', driver: 'vc4-hdmi', streams: 'playback 1' },
  dac: { id: 'sndrpihifiberry', driver: 'simple-card', streams: 'playback 1' },
  i2s: { id: 'FePi', driver: 'simple-card', streams: 'playback 1 : capture 1' },
  controller: { id: 'nanoKONTROL2', driver: 'USB-Audio' },
  monoUsb: usb('Device', '48000, 44100', '48000, 44100', 1),
  cdRate: usb('CODEC', '44100', '44100'),
  cdRateInput: usb('Link', '44100, 48000', '44100', 1),
  mismatched: usb('Headset', '48000', '16000', 1),
  anyRate: usb('Wide', '8000 - 96000 (continuous)', '8000 - 96000 (continuous)'),
};
export type CardName = keyof typeof CARDS;

/** What the box reads from a /proc/asound that holds these cards. */
export function cardsOf(...names: CardName[]) {
  const files: Record<string, string> = { cards: '', pcm: '' };
  for (const [number, name] of names.entries()) {
    const card: { id: string; driver: string; streams?: string; stream0?: string } = CARDS[name];
    files.cards += ` ${number} [${card.id.padEnd(15)}]: ${card.driver} - ${card.id}\n${' '.repeat(22)}${card.id}\n`;
    if (card.streams) files.pcm += `0${number}-00: PCM : PCM : ${card.streams}\n`;
    if (card.stream0) files[`card${number}/stream0`] = card.stream0;
  }
  return soundCards(tempFolder(files));
}
