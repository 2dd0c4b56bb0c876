import { EventEmitter } from 'node:events';
import { onTestFinished } from 'vitest';
import { fakeFiles } from './pi/fake-files.js';

// ALSA's sequencer as @julusian/midi shows it. Use: vi.mock('@julusian/midi/lazy', () => import(…)).

type Side = 'Input' | 'Output';

interface Port {
  id: string;
  listeners: Set<Input>;
  received: number[][];
  /** The sides whose raw device another program has open. */
  held: Set<Side>;
  /** Another client has an exclusive subscription, which the card's own files do not show. */
  isExclusive: boolean;
  /** What waits in the kernel while the far end takes nothing. */
  unsent?: number[][];
}

interface Controller {
  card: number;
  socket: string;
  plugCount: number;
  ports: Port[];
}

const MOST_CLIENTS = 61;
const plugged = new Set<Controller>();
let plugCount = 0;
export const clients = new Set<object>();
/** What RtMidi has written to stderr. It prints each error before it throws. */
export const printed: string[] = [];
/** The ports whose closing has slept in the kernel, for bytes that did not go. */
export const sleptOn: string[] = [];

/** The sequencer lists by client number. */
const allPorts = () => [...plugged].sort((a, b) => a.card - b.card).flatMap(({ ports }) => ports);

abstract class Client extends EventEmitter {
  protected abstract readonly side: Side;
  protected port: Port | undefined;

  constructor() {
    super();
    if (clients.size >= MOST_CLIENTS) {
      printed.push('error creating ALSA sequencer client object.');
      throw new Error('Failed to initialise RtMidi');
    }
    clients.add(this);
  }

  static getPortNames = () => [
    'Midi Through:Midi Through Port-0 14:0',
    ...allPorts().map(({ id }) => id),
  ];

  /** Silent on no match. The binding's error for a refusal leaves out RtMidi's own words. */
  openPortByName(name: string) {
    this.requireHandle();
    const port = allPorts().find(({ id }) => id === name);
    if (port?.held.has(this.side) || port?.isExclusive) {
      printed.push('ALSA error making port connection.');
      throw new Error('Internal RtMidi error');
    }
    this.port = port;
    if (this instanceof Input) port?.listeners.add(this);
  }

  /** Stays true after an unplug. */
  isPortOpen() {
    this.requireHandle();
    return this.port !== undefined;
  }

  destroy() {
    clients.delete(this);
    if (this instanceof Input) this.port?.listeners.delete(this);
  }

  protected requireHandle() {
    if (!clients.has(this)) throw new Error('RtMidi not initialised');
  }
}

export class Input extends Client {
  protected readonly side = 'Input';
  ignoresSysex = true;
  ignoreTypes = (sysex: boolean) => (this.ignoresSysex = sysex);
}

export class Output extends Client {
  protected readonly side = 'Output';

  sendMessage(message: number[]) {
    this.requireHandle();
    (this.port?.unsent ?? this.port?.received)?.push(message);
  }

  override destroy() {
    super.destroy();
    const { port } = this;
    const isLast = ![...clients].some((other) => other instanceof Output && other.port === port);
    if (isLast && port?.unsent?.length && allPorts().includes(port)) sleptOn.push(port.id);
  }
}

export const verifyLibraryLoaded = () => undefined;

function handsOn(port: Port) {
  const send = (...bytes: number[]) => {
    for (const input of port.listeners) {
      if (bytes[0] !== 0xf0 || !input.ignoresSysex)
        input.emit('messageBuffer', 0, Buffer.from(bytes));
    }
  };
  return {
    send,
    received: port.received,
    /** Returns the way to listen again. */
    stopListening: () => {
      const unsent: number[][] = (port.unsent = []);
      return () => {
        port.received.push(...unsent);
        port.unsent = undefined;
      };
    },
    /** These two act as another program, and return the way to stop it. */
    openRaw: (side: Side) => {
      port.held.add(side);
      return () => void port.held.delete(side);
    },
    subscribeAlone: () => {
      port.isExclusive = true;
      return () => void (port.isExclusive = false);
    },
  };
}

/** Each plugging-in is a new controller: nothing that was subscribed to the old one hears it. */
export function plugUsb(name: string, card = 1, socket = '1-1.2', portNames = ['MIDI 1']) {
  const ports = portNames.map((portName, index): Port => ({
    id: `${name}:${name} ${portName} ${16 + card * 4}:${index}`,
    ...{ listeners: new Set(), received: [], held: new Set(), isExclusive: false },
  }));
  const controller = { card, socket, plugCount: ++plugCount, ports };
  plugged.add(controller);
  const hands = ports.map(handsOn);
  return { ...hands[0], ports: hands, unplug: () => plugged.delete(controller) };
}

const outputBuffer = (used: number) => [
  '  Mode         : native',
  '  Buffer size  : 4096',
  `  Avail        : ${4096 - used}`,
];

/** The kernel's account of a raw MIDI device. Its byte counts rise while it is in use. */
function rawMidiInfo(ports: Port[]) {
  const lines = (['Output', 'Input'] as const).flatMap((side) =>
    ports.flatMap(({ held, unsent }, index) => [
      `${side} ${index}`,
      `  ${side === 'Input' ? 'Rx' : 'Tx'} bytes     : ${Math.round(performance.now())}`,
      ...(held.has(side) ? ['  Owner PID    : 812', '  Mode         : native'] : []),
      ...(side === 'Output' && unsent ? outputBuffer(unsent.flat().length) : []),
    ]),
  );
  return lines.join('\n');
}

export function fakeSequencer() {
  const usb = '/sys/devices/platform/soc/usb1/1-1';
  const folders = /^\/dev\/snd|^\/proc\/asound|^\/sys\/(class\/(sound|input)|devices)/;
  const files = fakeFiles(folders, (path) => {
    for (const { card, socket, plugCount, ports } of plugged) {
      const realPath = `${usb}/${socket}/${socket}:1.0/sound/card${card}`;
      if (path === `/sys/class/sound/card${card}`) return { realPath };
      if (path === `${usb}/${socket}/devnum`) return { read: () => String(plugCount) };
      if (path === `/proc/asound/card${card}`) return { list: () => ['id', 'midi0', 'usbid'] };
      if (path === `/proc/asound/card${card}/midi0`) return { read: () => rawMidiInfo(ports) };
    }
    return path === '/dev/snd/seq' ? {} : undefined;
  });
  onTestFinished(() => {
    plugged.clear();
    printed.length = sleptOn.length = 0;
    files.restore();
  });
}
