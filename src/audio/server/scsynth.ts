import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { LOOPBACK } from '../../shared/endpoint.js';
import { Child } from './child.js';
import { Connection } from './connection.js';

const START_MS = 20_000;
const ASK_EVERY_MS = 10;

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
export async function answers(
  connection: Connection,
  withinMs: number,
  isWorthWaiting = () => true,
): Promise<boolean> {
  const deadline = performance.now() + withinMs;
  while (isWorthWaiting() && performance.now() < deadline) {
    // A slow machine takes longer to answer than a fast one does to start.
    const [reply] = await Promise.allSettled([
      connection.load(ASK_EVERY_MS + (withinMs - (deadline - performance.now())) / 10),
    ]);
    if (reply.status === 'fulfilled') return true;
  }
  return false;
}

/** Starts scsynth on a free loopback port, as a client of the named JACK server. */
export async function startScsynth(
  jackName: string,
  spawned: (child: Child) => void,
): Promise<Connection> {
  const port = await freePort();
  const args = ['-u', String(port), '-B', LOOPBACK, '-R', '0', '-i', '2', ...ENGINE_FLAGS];
  const child = new Child('scsynth', args, {
    JACK_DEFAULT_SERVER: jackName,
    JACK_NO_START_SERVER: '1',
    SC_JACK_DEFAULT_INPUTS: process.env.SC_JACK_DEFAULT_INPUTS ?? 'system',
    SC_JACK_DEFAULT_OUTPUTS: process.env.SC_JACK_DEFAULT_OUTPUTS ?? 'system',
  });
  spawned(child);
  const connection = await Connection.open({ host: LOOPBACK, port });
  if (await answers(connection, START_MS, () => child.isRunning)) return connection;
  connection.close();
  await child.stop();
  throw child.failure();
}
