import { EventEmitter } from 'node:events';
import { onTestFinished } from 'vitest';
import { fakeFiles } from './pi/fake-files.js';

// ALSA's sequencer as @julusian/midi shows it. Use: vi.mock('@julusian/midi/lazy', () => import(…)).

interface Controller {
  name: string;
  card: number;
  socket: string;
  plugCount: number;
  listeners: Set<Input>;
  received: number[][];
}

const MOST_CLIENTS = 61;
const plugged = new Set<Controller>();
let plugCount = 0;
export const clients = new Set<object>();

const portName = ({ name, card }: Controller) => `${name}:${name} MIDI 1 ${16 + card * 4}:0`;

class Client extends EventEmitter {
  protected controller: Controller | undefined;

  constructor() {
    super();
    if (clients.size >= MOST_CLIENTS) throw new Error('Failed to initialise RtMidi');
    clients.add(this);
  }

  static getPortNames = () => [
    'Midi Through:Midi Through Port-0 14:0',
    ...[...plugged].map(portName),
  ];

  /** Silent on no match. */
  openPortByName(name: string) {
    this.controller = [...plugged].find((one) => portName(one) === name);
    if (this instanceof Input) this.controller?.listeners.add(this);
  }

  /** Stays true after an unplug. */
  isPortOpen = () => this.controller !== undefined;

  destroy() {
    clients.delete(this);
    if (this instanceof Input) this.controller?.listeners.delete(this);
  }
}

export class Input extends Client {
  ignoresSysex = true;
  ignoreTypes = (sysex: boolean) => (this.ignoresSysex = sysex);
}

export class Output extends Client {
  sendMessage = (message: number[]) => this.controller?.received.push(message);
}

export const verifyLibraryLoaded = () => undefined;

/** Each plugging-in is a new controller: nothing that was subscribed to the old one hears it. */
export function plugUsb(name: string, card = 1, socket = '1-1.2') {
  const controller: Controller = {
    ...{ name, card, socket, plugCount: ++plugCount },
    ...{ listeners: new Set(), received: [] },
  };
  plugged.add(controller);
  const send = (...bytes: number[]) => {
    for (const input of controller.listeners) {
      if (bytes[0] !== 0xf0 || !input.ignoresSysex)
        input.emit('messageBuffer', 0, Buffer.from(bytes));
    }
  };
  return { received: controller.received, send, unplug: () => plugged.delete(controller) };
}

export function fakeSequencer() {
  const usb = '/sys/devices/platform/soc/usb1/1-1';
  const files = fakeFiles(/^\/dev\/snd|^\/sys\/(class\/(sound|input)|devices)/, (path) => {
    for (const { card, socket, plugCount } of plugged) {
      const realPath = `${usb}/${socket}/${socket}:1.0/sound/card${card}`;
      if (path === `/sys/class/sound/card${card}`) return { realPath };
      if (path === `${usb}/${socket}/devnum`) return { read: () => String(plugCount) };
    }
    return path === '/dev/snd/seq' ? {} : undefined;
  });
  onTestFinished(() => {
    plugged.clear();
    files.restore();
  });
}
