import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { LOOPBACK, type Endpoint } from '../../shared/endpoint.js';
import type { AudioSettings } from '../settings.js';
import { Child } from './child.js';
import { Connection } from './connection.js';
import type { Jack } from './jack.js';

const START_MS = 20_000;
const ASK_EVERY_MS = 10;
/** Short enough to play, and long enough for a desktop that is busy with other things. */
const PIPEWIRE_PERIOD = 256;

/** The same live and offline: real-time memory, wire buffers, and no SynthDefs but ours. */
export const ENGINE_FLAGS = ['-m', '65536', '-w', '256', '-D', '0', '-o', '2'];

async function freePort(): Promise<number> {
  const socket = createSocket('udp4').bind(0, LOOPBACK);
  await once(socket, 'listening');
  const { port } = socket.address();
  await new Promise<void>((resolve) => socket.close(resolve));
  return port;
}

/** Asks until the server answers, the time is up, or `isWorthWaiting` says no. */
export async function reach(
  endpoint: Endpoint,
  withinMs: number,
  isWorthWaiting = () => true,
): Promise<Connection | undefined> {
  const connection = await Connection.open(endpoint).catch(() => undefined);
  const start = performance.now();
  while (connection && isWorthWaiting() && performance.now() - start < withinMs) {
    // A slow machine takes longer to answer than a fast one does to start.
    const [reply] = await Promise.allSettled([
      connection.load(ASK_EVERY_MS + (performance.now() - start) / 10),
    ]);
    if (reply.status === 'fulfilled' && isWorthWaiting()) return connection;
  }
  connection?.close();
  return undefined;
}

/** Starts scsynth on a free loopback port, as a client of JACK or of PipeWire. */
export async function startScsynth(
  jack: Jack,
  { rate, period = PIPEWIRE_PERIOD }: AudioSettings,
  spawned: (child: Child) => void,
  hasJackFailed: () => boolean,
): Promise<Connection> {
  const port = await freePort();
  const args = ['-u', String(port), '-B', LOOPBACK, '-R', '0', '-i', '2', ...ENGINE_FLAGS];
  const child =
    jack.driver === 'pipewire'
      ? new Child('pw-jack', ['scsynth', ...args], { PIPEWIRE_LATENCY: `${period}/${rate}` })
      : new Child('scsynth', args, {
          JACK_DEFAULT_SERVER: jack.name,
          JACK_NO_START_SERVER: '1',
          SC_JACK_DEFAULT_INPUTS: process.env.SC_JACK_DEFAULT_INPUTS ?? 'system',
          SC_JACK_DEFAULT_OUTPUTS: process.env.SC_JACK_DEFAULT_OUTPUTS ?? 'system',
        });
  spawned(child);
  const isWorthWaiting = () => child.isRunning && !hasJackFailed();
  const connection = await reach({ host: LOOPBACK, port }, START_MS, isWorthWaiting);
  if (connection) return connection;
  await child.stop();
  throw child.failure();
}
