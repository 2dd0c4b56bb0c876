import type { Input, Output } from '@julusian/midi/lazy';
import { messageOf } from '../../shared/errors.js';
import {
  adviceFor,
  Claims,
  describeWanted,
  LOOK_MS,
  movingOn,
  type Plugged,
  type Wanted,
} from '../claims.js';
import type { BytePort, Opener } from '../kept-open.js';
import { inUse, PortFault, unplugged } from '../port-fault.js';
import type { Backoff } from './backoff.js';
import { closeOutput } from './closing.js';
import { midiDriver, midiPorts, plugCount, type MidiDriver, type MidiPort } from './ports.js';

type Receive = (bytes: Uint8Array) => void;

const claims = new Claims();

/** A MIDI port of ALSA's sequencer, in and out. `backoff` lasts from one try to the next. */
export function alsaMidiPort(wanted: Wanted, receive: Receive, backoff: Backoff): Opener<BytePort> {
  return async (lost) => {
    const driver = await midiDriver();
    const ports = await midiPorts(driver);
    backoff.letGo();
    const port = claims.take(wanted, ports);
    if (!port) {
      const fix = adviceFor(wanted, ports, 'midi');
      throw new PortFault('absent', `No MIDI device is named ${describeWanted(wanted)}. ${fix}`);
    }
    const plugged = plugCount(port);
    const opened = backoff.standing(port) ?? subscribe(driver, port, receive, backoff);
    if (opened instanceof PortFault) {
      backoff.hold(() => claims.release(port));
      throw opened;
    }

    // The driver never says that a port has gone, and stays deaf to one that is back.
    const gone = unplugged(describeWanted(wanted));
    const look = async () => {
      const listed = await midiPorts(driver);
      if (!listed.some(({ id }) => id === port.id) || plugCount(port) !== plugged) throw gone;
      if (claims.hasBetter(wanted, port, listed)) lost(movingOn(wanted));
    };
    const timer = setInterval(() => void look().catch(() => lost(gone)), LOOK_MS);
    let recall: (() => Promise<void>) | undefined;
    return {
      write: opened.write,
      lend(giveBack) {
        recall = giveBack;
        return { id: port.id, name: port.name, hasOutput: port.hasOutput };
      },
      async close() {
        clearInterval(timer);
        if (recall) await recall();
        claims.release(port);
        opened.close();
      },
    };
  };
}

/** A second way into a port, for another thread. ALSA merges what the two write. */
export async function alsaOutput(port: Omit<MidiPort, 'hasInput'>): Promise<Output> {
  if (!port.hasOutput) throw new PortFault('failed', `${port.name} takes no MIDI.`);
  return openOutput(await midiDriver(), port);
}

function openOutput(driver: MidiDriver, port: Plugged): Output {
  const output = new driver.Output();
  try {
    openSide(output, port);
    return output;
  } catch (error) {
    output.destroy();
    throw error;
  }
}

function subscribe(driver: MidiDriver, port: MidiPort, receive: Receive, backoff: Backoff) {
  let input: Input | undefined;
  let output: Output | undefined;
  // Closing the port would keep the ALSA client, of which the whole machine has few.
  const close = () => {
    input?.destroy();
    if (output) closeOutput(output, port);
  };
  try {
    if (port.hasInput) {
      input = new driver.Input().on('messageBuffer', (_, bytes) => receive(bytes));
      input.ignoreTypes(false, false, true);
      openSide(input, port);
    }
    if (port.hasOutput) output = openOutput(driver, port);
  } catch (error) {
    close();
    const fault =
      error instanceof PortFault
        ? error
        : new PortFault('failed', `${port.name}: ${messageOf(error)}`);
    backoff.note(port, fault);
    return fault;
  }
  backoff.forget();
  return { close, write: (bytes: Uint8Array) => output?.sendMessage([...bytes]) };
}

/** The driver throws, with no reason, if ALSA refuses. It says nothing if the port has gone. */
function openSide(side: Input | Output, { id, name }: Plugged): void {
  try {
    side.openPortByName(id);
  } catch {
    throw inUse(name);
  }
  if (!side.isPortOpen()) throw unplugged(name);
}
