import type { Output } from '@julusian/midi/lazy';
import { LOOK_MS } from '../claims.js';
import { hasUnsent, type MidiPort } from './ports.js';

/** For each port that is kept open, the way to close it. */
const kept = new Map<string, () => void>();

/**
 * The last to close a port sleeps in the kernel until its bytes have gone, for 10 s if the far end
 * takes none. So such a port stays open until they have, or it is unplugged.
 */
export function closeOutput(output: Output, port: MidiPort): void {
  // That one is not the last, so it closes at once.
  kept.get(port.id)?.();
  if (hasUnsent(port)) keepOpen(output, port);
  else output.destroy();
}

function keepOpen(output: Output, port: MidiPort): void {
  const timer = setInterval(() => hasUnsent(port) || close(), LOOK_MS).unref();
  const close = () => {
    clearInterval(timer);
    kept.delete(port.id);
    output.destroy();
  };
  kept.set(port.id, close);
}
