import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { entryOf } from '../../src/shared/collections.js';
import { LOOPBACK } from '../../src/shared/endpoint.js';
import { encodeMessage } from '../../src/shared/osc.js';

const WARM_UP = 300;

export const control = (address: string, value: number) =>
  encodeMessage(address, [{ type: 'f', value }]);

export async function udpSocket() {
  const socket = createSocket('udp4').bind(0, LOOPBACK);
  await once(socket, 'listening');
  return socket;
}

export async function freePort(): Promise<number> {
  const socket = await udpSocket();
  const { port } = socket.address();
  await new Promise<void>((resolve) => socket.close(resolve));
  return port;
}

/** Stands before scsynth: it times each `/n_set` that arrives, and passes all else on both ways. */
export async function startProbe(scsynthPort: number) {
  const [front, sender] = [await udpSocket(), await udpSocket()];
  const backs = new Map<number, Socket>();
  const backFor = (client: number) =>
    createSocket('udp4')
      .bind(0, LOOPBACK)
      .on('message', (packet) => front.send(packet, client, LOOPBACK));
  let arrived: ((value: number) => void) | undefined;
  front.on('message', (packet, { port }) => {
    if (arrived && packet.toString('latin1', 0, 6) === '/n_set')
      arrived(packet.readFloatBE(packet.length - 4));
    else entryOf(backs, port, () => backFor(port)).send(packet, scsynthPort, LOOPBACK);
  });

  /** Sends a message each millisecond, and returns the microseconds until each came out, or a later one did. */
  const measure = async (port: number, count: number) => {
    const sentAt: number[] = [];
    const delays: number[] = [];
    arrived = (value) => {
      const now = performance.now();
      const last = Math.min(sentAt.length, Math.round(value * 65_536));
      while (delays.length < last) delays.push((now - (sentAt[delays.length] ?? NaN)) * 1000);
    };
    for (let number = 1; number <= count + WARM_UP; number++) {
      const packet = control('/knob', number / 65_536);
      sentAt.push(performance.now());
      sender.send(packet, port, LOOPBACK);
      await sleep(1);
    }
    await sleep(100);
    arrived = undefined;
    return delays.slice(WARM_UP);
  };
  const close = () => [front, sender, ...backs.values()].forEach((socket) => socket.close());
  return { port: front.address().port, measure, close };
}

export type Probe = Awaited<ReturnType<typeof startProbe>>;
