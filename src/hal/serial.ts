import { readSync } from 'node:fs';
import type { LinuxBindingInterface, LinuxPortBinding } from '@serialport/bindings-cpp';
import { codeOf } from '../shared/errors.js';
import type { Closable, Opener } from './kept-open.js';
import { faultOpening, loadDriver, PortFault } from './port-fault.js';

const MIDI_BAUD = 31250;

/**
 * Replaces the binding's own read, which goes through the thread pool, where it would queue behind
 * disk writes, and which spins for ever on a port that has hung up.
 */
function readWhenReady(port: LinuxPortBinding): LinuxPortBinding['read'] {
  return async (buffer, offset, length) => {
    for (;;) {
      await new Promise<void>((resolve, reject) => {
        port.poller.once('readable', (error) => (error ? reject(error) : resolve()));
      });
      try {
        const bytesRead = readSync(port.fd ?? -1, buffer, offset, length, null);
        if (bytesRead === 0) throw new Error('hung up');
        return { buffer, bytesRead };
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN') throw error;
      }
    }
  };
}

export function serialPort(path: string, receive: (bytes: Uint8Array) => void): Opener<Closable> {
  return async (lost) => {
    const [{ SerialPortStream }, { LinuxBinding }] = await loadDriver(
      '@serialport/bindings-cpp',
      () => Promise.all([import('@serialport/stream'), import('@serialport/bindings-cpp')]),
    );
    const binding: LinuxBindingInterface = {
      list: () => LinuxBinding.list(),
      async open(options) {
        const port = await LinuxBinding.open(options);
        port.read = readWhenReady(port);
        return port;
      },
    };
    const stream = new SerialPortStream({ binding, path, baudRate: MIDI_BAUD, autoOpen: false });
    await new Promise<void>((resolve, reject) => {
      stream.open((error) => (error ? reject(faultOpening(path, 'dialout', error)) : resolve()));
    });
    const unplugged = () => lost(new PortFault('absent', `${path} was unplugged.`));
    stream.on('data', receive).on('close', unplugged).on('error', unplugged);
    return { close: () => new Promise((resolve) => stream.close(() => resolve())) };
  };
}
