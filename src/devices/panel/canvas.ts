import font from 'oled-font-5x7';
import { DISPLAY_WIDTH } from '../../hal/board/oled.js';

export const LETTER_WIDTH = 6;
const COLUMNS = 5;
const GLYPHS = new Map(font.lookup.map((letter, index) => [letter, index * COLUMNS]));
const STAND_INS: Record<string, string> = { ß: 'ss', ø: 'o', Ø: 'O', æ: 'ae', ł: 'l', '…': '..' };

/** Text in the letters that the font has: accents are dropped, and the rest become `?`. */
export function drawable(text: string): string {
  return text.normalize('NFC').replace(/[^ -}]/gu, (letter) => {
    if (GLYPHS.has(letter)) return letter;
    const bare = letter.normalize('NFD').charAt(0);
    return STAND_INS[letter] ?? (GLYPHS.has(bare) ? bare : '?');
  });
}

/** A picture in the OLED's own layout: each byte is eight pixels down, the lowest bit on top. */
export class Canvas {
  readonly bytes: Buffer;

  constructor(readonly height: number) {
    this.bytes = Buffer.alloc((DISPLAY_WIDTH * height) / 8);
  }

  /** Flips the pixels, so that text on a filled bar comes out dark. */
  flip(left: number, top: number, width: number, height: number): void {
    for (let y = Math.max(0, top); y < Math.min(this.height, top + height); y++) {
      for (let x = Math.max(0, left); x < Math.min(DISPLAY_WIDTH, left + width); x++) {
        const index = (y >> 3) * DISPLAY_WIDTH + x;
        this.bytes[index] = (this.bytes[index] ?? 0) ^ (1 << (y & 7));
      }
    }
  }

  text(text: string, left: number, top: number, scale = 1): void {
    Array.from(drawable(text), (letter) => GLYPHS.get(letter) ?? 0).forEach((glyph, place) => {
      font.fontData.slice(glyph, glyph + COLUMNS).forEach((column, x) => {
        for (let y = 0; y < 8; y++) {
          const pixelLeft = left + (place * LETTER_WIDTH + x) * scale;
          if ((column >> y) & 1) this.flip(pixelLeft, top + y * scale, scale, scale);
        }
      });
    });
  }
}
