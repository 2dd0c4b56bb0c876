import { join } from 'node:path';
import { PNG } from 'pngjs';
import type { Screen } from '../src/devices/panel/screen.js';
import { PACKAGE_ROOT } from '../src/shared/paths.js';

export const PICTURES = {
  oled: join(PACKAGE_ROOT, 'docs', 'pictures', 'oled.png'),
  wiring: join(PACKAGE_ROOT, 'hardware', 'reference-panel', 'wiring.svg'),
};

const page = { page: 'space', corner: '1/3', faults: [] };
export const OLED_SCREENS: Screen[] = [
  { ...page, subject: 'hall.decay', value: '4.25 s', position: 0.5 },
  { ...page, subject: 'hall.damping', value: '7 kHz', position: 0.72, hint: 'turn up' },
  { ...page, faults: ['nano is missing', 'keys: no permission'] },
];

const [SCALE, MARGIN] = [2, 6];

/** Frames of 128 by 64 in the OLED's own layout, side by side. */
export function oledPicture(frames: readonly Uint8Array[]): PNG {
  const cell = 128 + 2 * MARGIN;
  const png = new PNG({ width: frames.length * cell * SCALE, height: (64 + 2 * MARGIN) * SCALE });
  for (let pixel = 0; pixel < png.width * png.height; pixel++) {
    const across = Math.floor((pixel % png.width) / SCALE);
    const [x, y] = [(across % cell) - MARGIN, Math.floor(pixel / png.width / SCALE) - MARGIN];
    const byte =
      x >= 0 && x < 128 ? frames[Math.floor(across / cell)]?.[(y >> 3) * 128 + x] : undefined;
    const colour = byte === undefined ? 0x303438ff : (byte >> (y & 7)) & 1 ? 0xd8f4ffff : 0xff;
    png.data.writeUInt32BE(colour, pixel * 4);
  }
  return png;
}
