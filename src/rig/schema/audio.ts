import type { AudioDriver, AudioSettings } from '../../audio/settings.js';
import { parseEndpoint } from '../../shared/endpoint.js';
import { findName } from '../../shared/names.js';
import type { Field } from '../reading/field.js';

export const AUDIO_KEYS = ['driver', 'card', 'rate', 'period', 'server'] as const;
export const DRIVERS: readonly AudioDriver[] = ['auto', 'alsa', 'jack', 'pipewire', 'dummy'];
export const PERIODS = ['64', '128', '256', '512', '1024', '2048', '4096'];
const DEFAULT_RATE = 48_000;

export function readAudio(field: Field | undefined): AudioSettings | 'none' {
  if (field?.kind === 'text') {
    const driver = findName(field.text(), DRIVERS);
    if (driver)
      field.fail('"audio" takes keys, or "none".', `Write "audio: { driver: ${driver} }".`);
    return field.oneOf(['none'] as const);
  }
  const keys = field?.keys(AUDIO_KEYS);
  if (keys?.card && /^(\d+$|hw:)/i.test(keys.card.text())) {
    const fix = 'Give the bare name that "aplay -l" shows after "card N:".';
    keys.card.fail('A card goes by its name, since numbers change between boots.', fix);
  }
  return {
    driver: keys?.driver?.oneOf(DRIVERS) ?? 'auto',
    card: keys?.card?.text(),
    rate: keys?.rate?.integer(22_050, 192_000) ?? DEFAULT_RATE,
    period: keys?.period && Number(keys.period.oneOf(PERIODS)),
    server: keys?.server?.parse(parseEndpoint),
  };
}
