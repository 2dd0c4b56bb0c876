import type { HidProfile } from '../../../devices/hid/profile.js';
import type { MidiProfile } from '../../../devices/midi/profile.js';
import type { OscProfile } from '../../../devices/osc/profile.js';
import type { PanelProfile } from '../../../devices/panel/profile.js';
import type { Field, Keys } from '../../reading/field.js';
import { HID_KEYS, readHidProfile } from './hid.js';
import { MIDI_KEYS, readMidiProfile } from './midi.js';
import { OSC_KEYS, readOscProfile } from './osc.js';
import { PANEL_KEYS, readPanelProfile } from './panel.js';

const COMMON_KEYS = ['format', 'protocol', 'about', 'unconfirmed'] as const;

interface Described {
  readonly about?: string;
  /** Facts in it that nobody has checked against the device. */
  readonly unconfirmed: readonly string[];
}

export type Profile = (MidiProfile | OscProfile | HidProfile | PanelProfile) & Described;

export function readProfile(root: Field): Profile {
  const read = <K extends string, T>(known: readonly K[], reader: (keys: Keys<K>) => T) => {
    const keys = root.keys([...COMMON_KEYS, ...known]);
    const unconfirmed = keys.unconfirmed?.list().map((fact) => fact.text()) ?? [];
    return { ...reader(keys), about: keys.about?.text(), unconfirmed };
  };
  switch (root.peek('protocol')?.oneOf(['midi', 'osc', 'hid', 'panel'] as const) ?? 'midi') {
    case 'midi':
      return read(MIDI_KEYS, readMidiProfile);
    case 'osc':
      return read(OSC_KEYS, readOscProfile);
    case 'hid':
      return read(HID_KEYS, readHidProfile);
    case 'panel':
      return read(PANEL_KEYS, readPanelProfile);
  }
}
