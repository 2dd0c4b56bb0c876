import type { ChipAddress } from '../../hal/board/wiring.js';
import type { Place } from '../../shared/errors.js';

/** A pin of the header (`part` is `gpio`) or of a chip, with where the profile names it. */
export interface Pin {
  readonly part: string;
  readonly number: number;
  readonly place: Place;
}

export type PanelElement = { readonly name: string } & (
  | {
      readonly type: 'encoder';
      readonly pins: readonly [Pin, Pin];
      /** Changes of state in one detent: 1, 2 or 4. */
      readonly steps: number;
      /** How much further a quick twist goes. */
      readonly acceleration: number;
      readonly invert: boolean;
    }
  | { readonly type: 'button'; readonly pin: Pin; readonly invert: boolean; readonly light?: Pin }
  | { readonly type: 'led'; readonly pin: Pin; readonly invert: boolean }
  | { readonly type: 'pot'; readonly pin: Pin; readonly input: readonly [number, number] }
);

export interface PanelChip extends ChipAddress {
  readonly name: string;
  readonly chip: 'mcp23017' | 'ads1115' | 'ssd1306' | 'sh1106';
  readonly interrupt?: Pin;
  readonly deadband: number;
  readonly height: number;
  readonly flip: boolean;
  readonly place: Place;
}

export interface PanelProfile {
  readonly protocol: 'panel';
  readonly chips: readonly PanelChip[];
  readonly elements: readonly PanelElement[];
  /** `kernel` leaves the header's encoders and buttons to the kernel's own drivers. */
  readonly driver: 'onoff' | 'kernel';
  /** The overlay of its I2S sound card. */
  readonly sound?: string;
  /** Whether it has DIN MIDI on the UART. */
  readonly midi: boolean;
}
