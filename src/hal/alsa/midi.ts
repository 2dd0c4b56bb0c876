import type { Input, Output } from '@julusian/midi/lazy';
import { Claims, describeWanted, type Wanted } from '../claims.js';
import type { BytePort, Opener } from '../kept-open.js';
import { PortFault } from '../port-fault.js';
import { midiDriver, midiPorts, plugCount } from './ports.js';

const LOOK_MS = 300;
const claims = new Claims();

/** A MIDI port of ALSA's sequencer, in and out. */
export function alsaMidiPort(
  wanted: Wanted,
  receive: (bytes: Uint8Array) => void,
): Opener<BytePort> {
  return async (lost) => {
    const driver = await midiDriver();
    const port = claims.take(wanted, await midiPorts(driver));
    if (!port) {
      const fix = 'Plug it in, or see "tapehall devices".';
      throw new PortFault('absent', `No MIDI device is named ${describeWanted(wanted)}. ${fix}`);
    }
    const plugged = plugCount(port);
    const unplugged = new PortFault('absent', `${describeWanted(wanted)} was unplugged.`);
    let input: Input | undefined;
    let output: Output | undefined;

    // The driver never says that a port has gone, and stays deaf to one that is back.
    const look = async () => {
      const isListed = (await midiPorts(driver)).some(({ id }) => id === port.id);
      if (!isListed || plugCount(port) !== plugged) throw unplugged;
    };
    const timer = setInterval(() => void look().catch(() => lost(unplugged)), LOOK_MS);
    const close = () => {
      clearInterval(timer);
      claims.release(port);
      // Closing the port would keep the ALSA client, of which the whole machine has few.
      input?.destroy();
      output?.destroy();
    };

    try {
      if (port.hasInput) {
        input = new driver.Input().on('messageBuffer', (_, bytes) => receive(bytes));
        input.ignoreTypes(false, false, true);
        input.openPortByName(port.id);
      }
      if (port.hasOutput) (output = new driver.Output()).openPortByName(port.id);
      if (!(input ?? output)?.isPortOpen()) {
        throw new PortFault('busy', `Another program is using ${port.name}. Stop it.`);
      }
    } catch (error) {
      close();
      throw error;
    }
    return { close, write: (bytes) => output?.sendMessage([...bytes]) };
  };
}
