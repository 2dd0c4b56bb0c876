import type { AudioSettings } from '../settings.js';
import { isListening } from './jack.js';
import { isPipeWireRunning } from './pipewire.js';

export const usualJackName = () => process.env.JACK_DEFAULT_SERVER || 'default';

/** The sound server that is running already, and that these settings would join. */
export function serverToJoin({
  driver,
  card,
  server,
}: AudioSettings): 'jack' | 'pipewire' | undefined {
  if (server || driver === 'alsa' || driver === 'dummy') return undefined;
  if (driver !== 'pipewire' && isListening(usualJackName())) return 'jack';
  return (driver === 'pipewire' || card === undefined) && isPipeWireRunning()
    ? 'pipewire'
    : undefined;
}
