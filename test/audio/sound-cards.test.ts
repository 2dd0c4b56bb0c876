import { expect, test } from 'vitest';
import { soundCards } from '../../src/audio/server/sound-cards.js';
import { tempFolder } from '../support/files.js';

test('a real card comes before HDMI, and a MIDI controller is no card', () => {
  const folder = tempFolder({
    cards: ` 0 [nanoKONTROL2   ]: USB-Audio - nanoKONTROL2
 1 [vc4hdmi        ]: vc4-hdmi - vc4-hdmi
 2 [sndrpihifiberry]: HifiberryDacp - snd_rpi_hifiberry_dacplusadc
`,
    pcm: `01-00: MAI PCM i2s-hifi-0 : MAI PCM i2s-hifi-0 : playback 1
02-00: HiFiBerry DAC+ADC HiFi : HiFiBerry : playback 1 : capture 1
`,
  });
  expect(soundCards(folder)).toEqual([
    { id: 'sndrpihifiberry', canRecord: true },
    { id: 'vc4hdmi', canRecord: false },
  ]);
});
