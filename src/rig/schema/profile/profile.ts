import type { MidiProfile } from '../../../devices/midi/profile.js';
import type { Field } from '../../reading/field.js';
import { MIDI_PROFILE_KEYS, readMidiProfile } from './midi.js';

const COMMON_KEYS = ['format', 'protocol', 'about', 'unconfirmed'] as const;

export type Profile = MidiProfile & {
  readonly about?: string;
  /** Facts in it that nobody has checked against the device. */
  readonly unconfirmed: readonly string[];
};

export function readProfile(root: Field): Profile {
  const keys = root.keys([...COMMON_KEYS, ...MIDI_PROFILE_KEYS]);
  keys.protocol?.oneOf(['midi']);
  return {
    ...readMidiProfile(keys),
    about: keys.about?.text(),
    unconfirmed: keys.unconfirmed?.list().map((fact) => fact.text()) ?? [],
  };
}
