import type { ElementEvent } from '../../src/shared/element-event.js';
import { rigOf, type Files } from './files.js';

/** A MIDI device of a rig, fed with whole messages. */
export async function midiDevice(entry: string, files: Files = {}) {
  const { model } = (await rigOf(`devices: { it: ${entry} }`, files)).devices.get('it')!;
  const events: ElementEvent[] = [];
  const logs: string[] = [];
  const input = model.midiInput!({ emit: (event) => events.push(event), log: (l) => logs.push(l) });
  const hear = (...message: number[]) => {
    input(message);
    return events.splice(0);
  };
  return { model, hear, logs };
}
