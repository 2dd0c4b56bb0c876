import { Instrument } from '../../src/box/instrument.js';
import { rigOf, type Files } from './files.js';

const STAGE = `
devices: { keys: { serial: /dev/none } }
chain: { modem: { unit: kcs }, hall: { unit: barr, mix: 0.5, decay: 4 } }
`;

/** Plays MIDI into a rig with a modem and a hall, with no ports and no sound server. */
export async function player(mappings: string, files: Files = {}) {
  const logs: string[] = [];
  const log = (text: string) => void logs.push(text);
  const instrument = new Instrument(await rigOf(STAGE + mappings, files), log);
  const performed: string[] = [];
  instrument.sound = {
    parameterChanged: () => undefined,
    perform: (unit, action, value) => void performed.push(`${unit}.${action} ${value}`),
  };
  const { model } = instrument.rig.devices.get('keys')!;
  const midi = model.midiInput!({ emit: (event) => instrument.play('keys', event), log });
  return {
    instrument,
    performed,
    logs,
    midi: (...message: number[]) => midi(message),
    cc: (number: number, ...values: number[]) => values.forEach((one) => midi([0xb0, number, one])),
    value: (name: string) => instrument.parameter(name).value,
  };
}
