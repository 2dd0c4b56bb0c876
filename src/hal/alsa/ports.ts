import { readFile } from 'node:fs/promises';
import type * as Midi from '@julusian/midi/lazy';
import type { Plugged } from '../claims.js';
import { loadDriver, requireAccess } from '../port-fault.js';
import { kernelEntries, readAttribute, usbDeviceOf } from '../sysfs.js';

const SEQUENCER = '/dev/snd/seq';
/** The kernel gives each card four client numbers, from 16 up to those of programs. */
const [FIRST_CARD_CLIENT, CLIENTS_PER_CARD, FIRST_PROGRAM] = [16, 4, 128];
const NOT_CONTROLLERS = /^(Midi Through|RtMidi (In|Out)put Client):/;
/** Only an output has a mode. */
const OUTPUT_BUFFER = /Mode .*\s+Buffer size *: (\d+)\s+Avail *: (\d+)/g;

/** `id` is the driver's whole name, with the client number; `name` is what stays across boots. */
export interface MidiPort extends Plugged {
  readonly hasInput: boolean;
  readonly hasOutput: boolean;
  /** The number of its sound card. A program's port has none. */
  readonly card?: number;
  /** The file that holds the USB device's number, which is new each time it is plugged in. */
  readonly plugFile?: string;
}

export type MidiDriver = typeof Midi;

let loading: Promise<MidiDriver> | undefined;

export async function midiDriver(): Promise<MidiDriver> {
  // Looked at first, because without a sequencer the driver prints an error at every try.
  requireAccess(SEQUENCER, 'audio', 'Plug it in, or load snd-seq.');
  loading ??= loadDriver('@julusian/midi', async () => {
    const driver = await import('@julusian/midi/lazy');
    driver.verifyLibraryLoaded();
    return driver;
  });
  return loading;
}

function cardOf(client: number): Pick<MidiPort, 'card' | 'socket' | 'plugFile'> {
  if (client < FIRST_CARD_CLIENT || client >= FIRST_PROGRAM) return {};
  const card = Math.floor((client - FIRST_CARD_CLIENT) / CLIENTS_PER_CARD);
  const usb = usbDeviceOf(`/sys/class/sound/card${card}`);
  return { card, socket: usb?.socket, plugFile: usb && `${usb.folder}/devnum` };
}

export const plugCount = ({ plugFile }: MidiPort) => plugFile && readAttribute(plugFile);

/** The kernel's account of its card's raw MIDI devices. */
function rawAccount({ card }: MidiPort): string {
  if (card === undefined) return '';
  const folder = `/proc/asound/card${card}`;
  return kernelEntries(folder, 'midi')
    .map((file) => readAttribute(folder, file))
    .join('\n');
}

/** Who has those open, which is what makes ALSA refuse a subscription. */
export const rawOwners = (port: MidiPort): string[] =>
  rawAccount(port).match(/^(Input|Output) \d+$|Owner PID.*/gm) ?? [];

/** Whether the kernel holds bytes for its card that the far end has not taken. */
export const hasUnsent = (port: MidiPort): boolean =>
  [...rawAccount(port).matchAll(OUTPUT_BUFFER)].some(([, size, free]) => size !== free);

let listed: { clients?: string; inputs: string[]; outputs: string[] } | undefined;
let reading: Promise<string | undefined> | undefined;

/** Shared by those who ask together, so that they are answered in the order that they asked. */
function readClients(): Promise<string | undefined> {
  reading ??= readFile('/proc/asound/seq/clients', 'utf8')
    .then((text) => text.match(/^\s*(Client|Port) +\d+ .*/gm)?.join())
    .catch(() => undefined)
    .finally(() => (reading = undefined));
  return reading;
}

/** Asking the driver holds up the event loop, so it is asked only when the kernel's list changes. */
export async function midiPorts({ Input, Output }: MidiDriver): Promise<MidiPort[]> {
  const clients = await readClients();
  if (clients === undefined || clients !== listed?.clients) {
    listed = { clients, inputs: Input.getPortNames(), outputs: Output.getPortNames() };
  }
  const { inputs, outputs } = listed;
  return [...new Set([...inputs, ...outputs])]
    .filter((id) => !NOT_CONTROLLERS.test(id))
    .map((id) => {
      const [, name = id, client] = /^(.*) (\d+):\d+$/.exec(id) ?? [];
      const sides = { hasInput: inputs.includes(id), hasOutput: outputs.includes(id) };
      return { id, name, controller: client, ...sides, ...cardOf(Number(client ?? 0)) };
    });
}
