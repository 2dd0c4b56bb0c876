import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { describeEndpoint, type Endpoint } from '../shared/endpoint.js';
import { codeOf, messageOf } from '../shared/errors.js';
import type { Closable, Opener } from './kept-open.js';
import { PortFault } from './port-fault.js';

/** Holds a burst while the event loop is busy. The kernel may grant less. */
const RECEIVE_BUFFER_BYTES = 4 << 20;

function bindFault(address: Endpoint, error: unknown): PortFault {
  const where = describeEndpoint(address);
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new PortFault('busy', `Another program listens on ${where}. Stop it or change port.`);
    case 'EACCES':
      return new PortFault('no permission', `${where} is reserved. Use a port above 1023.`);
    case 'EADDRNOTAVAIL':
      return new PortFault('absent', `This machine has no address ${address.host} at present.`);
    default:
      return new PortFault('failed', `${where}: ${messageOf(error)}`);
  }
}

export function udpPort(listen: Endpoint, receive: (packet: Buffer) => void): Opener<Closable> {
  return async (lost) => {
    const socket = createSocket({ type: 'udp4', recvBufferSize: RECEIVE_BUFFER_BYTES });
    socket.on('message', receive).bind(listen.port, listen.host);
    try {
      await once(socket, 'listening');
    } catch (error) {
      socket.close();
      throw bindFault(listen, error);
    }
    socket.on('error', (error) => lost(bindFault(listen, error)));
    return { close: () => new Promise((resolve) => socket.close(resolve)) };
  };
}
