import type { PanelProfile } from './profile.js';

/** The header's buses, each with the signal on each of its pins. */
export const BUSES = {
  I2C: { 2: 'SDA', 3: 'SCL' },
  UART: { 14: 'TX', 15: 'RX' },
  I2S: { 18: 'BCLK', 19: 'LRCLK', 20: 'DIN', 21: 'DOUT' },
} as const satisfies Record<string, Record<number, string>>;

export type BusName = keyof typeof BUSES;

/** The buses that a panel takes, each with what is on it. */
export function busesOf({ chips, midi, sound }: PanelProfile): Map<BusName, string> {
  const onI2c = chips.filter(({ bus }) => bus === 1).map(({ name }) => name);
  const buses = new Map<BusName, string>();
  if (onI2c.length > 0 || sound) buses.set('I2C', onI2c.join(', ') || 'sound card');
  if (midi) buses.set('UART', 'DIN MIDI');
  if (sound) buses.set('I2S', 'sound card');
  return buses;
}
