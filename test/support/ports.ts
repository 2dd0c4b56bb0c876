import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { decodePacket, encodeMessage, type OscMessage } from '../../src/shared/osc.js';
import { tempFolder } from './files.js';
import { launch } from './processes.js';

/** A pty, whose far end is the test. */
export async function plugSerial(path = join(tempFolder(), 'tty')) {
  const socat = launch('socat', [`PTY,link=${path},raw,echo=0`, 'STDIO']);
  await expect.poll(() => existsSync(path)).toBe(true);
  return {
    path,
    write: (...bytes: number[]) => void socat.child.stdin.write(Buffer.from(bytes)),
    received: () => [...socat.bytes],
    unplug: () => socat.stop(),
  };
}

export function oscMessage(address: string, ...args: (number | string)[]) {
  return encodeMessage(
    address,
    args.map((value) => (typeof value === 'string' ? { type: 's', value } : { type: 'f', value })),
  );
}

/** The other end of an OSC conversation, on loopback. */
export async function oscPeer() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  onTestFinished(() => void socket.close());
  const received: OscMessage[] = [];
  socket.on('message', (packet) => received.push(...decodePacket(packet)));
  const sendPacket = (port: number, packet: Uint8Array) => socket.send(packet, port, '127.0.0.1');
  return {
    port: socket.address().port,
    received,
    sendPacket,
    send: (port: number, address: string, ...args: (number | string)[]) =>
      sendPacket(port, oscMessage(address, ...args)),
  };
}
