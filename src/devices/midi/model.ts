import { serialPort } from '../../hal/serial.js';
import { UserError } from '../../shared/errors.js';
import { findName, unknownName } from '../../shared/names.js';
import type { Device, DeviceHost, DeviceModel, Element } from '../device.js';
import { PortDevice } from '../port-device.js';
import { MidiDecoder } from './decoder.js';
import { eventNames } from './messages.js';
import { plainElement, plainSuggestions } from './plain.js';
import type { MidiElement, MidiProfile, ParserFunction } from './profile.js';
import { MidiStreamParser, type MidiMessage } from './stream-parser.js';

export class MidiModel implements DeviceModel {
  readonly port: string;
  private readonly elements: ReadonlyMap<string, MidiElement>;

  constructor(
    private readonly path: string,
    profile?: MidiProfile,
    private readonly parser?: ParserFunction,
  ) {
    this.port = `serial ${path}`;
    this.elements = new Map(profile?.elements.map((element) => [element.name, element]));
  }

  element(name: string): Element {
    const named = this.elements.get(findName(name, this.elements.keys()) ?? '');
    if (named) return { name: named.name, kind: named.kind, events: [named.name] };
    const plain = plainElement(name);
    if (!plain) {
      throw unknownName('element', name, [...this.elements.keys(), ...plainSuggestions(name)]);
    }
    const owner = this.ownerOf(plain);
    if (owner === undefined) return plain;
    throw new UserError(`The profile calls ${plain.name} "${owner}".`, 'Use that name.');
  }

  midiInput(host: DeviceHost): (message: MidiMessage) => void {
    const decoder = new MidiDecoder([...this.elements.values()], this.parser, host);
    return (message) => decoder.decode(message);
  }

  connect(host: DeviceHost): Device {
    const input = this.midiInput(host);
    return new PortDevice((lost) => {
      // A new parser for each connection, so that half a message does not outlive an unplug.
      const stream = new MidiStreamParser(input);
      return serialPort(this.path, (bytes) => stream.push(bytes))(lost);
    }, host);
  }

  /** The profile's element that takes all of a plain element's events, leaving it silent. */
  private ownerOf(plain: Element): string | undefined {
    return [...this.elements.values()].find(({ source }) => {
      if (!source || source.type === 'packed') return false;
      const taken = eventNames(source);
      return plain.events.every((event) => taken.includes(event));
    })?.name;
  }
}
