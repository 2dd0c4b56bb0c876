import type { ActionSpec } from '../../audio/unit.js';
import type { ParameterSpec } from '../../params/spec.js';
import { TEMPO } from '../../params/tempo.js';

const plain = { min: 0, max: 1, default: 0, curve: 'linear' } as const;

export const POSITION: ParameterSpec = { ...plain, measure: 'ratio' };
export const SECONDS: ParameterSpec = { ...plain, max: 3600, measure: 's' };

export const BUILT_IN_PARAMETERS = new Map<string, ParameterSpec>([
  ['tempo', TEMPO],
  [
    'box.lock',
    { ...plain, measure: 'none', step: 1, choices: ['off', 'on'], about: 'Guards the controls.' },
  ],
]);

export const BUILT_IN_ACTIONS = new Map<string, ActionSpec>([
  ['preset', { value: 'optional', about: 'Recalls a preset.' }],
  ['preset.load', { value: 'text', about: 'Recalls a preset.' }],
  ['preset.save', { value: 'optional', about: 'Saves a preset; by default the current one.' }],
  ['preset.next', { about: 'Recalls the next preset.' }],
  ['preset.previous', { about: 'Recalls the preset before.' }],
  ['setlist', { value: 'optional', about: 'Goes to a song.' }],
  ['setlist.next', { about: 'Goes to the next song.' }],
  ['setlist.previous', { about: 'Goes to the song before.' }],
  ['tempo.tap', { about: 'Sets the tempo from taps.' }],
  ['tempo.loop', { value: 'optional', about: "Sets the tempo from a loop's length." }],
  ['record', { about: 'Starts or stops recording.' }],
  ['record.start', { about: 'Starts recording the output.' }],
  ['record.stop', { about: 'Stops recording.' }],
  ['record.controls', { about: 'Saves the last minutes of playing.' }],
  ['box.panic', { about: 'Silences at once and clears tails.' }],
  ['box.learn', { about: 'Learns a mapping from the front panel.' }],
  ['box.undo', { about: 'Undoes the last change to the rig.' }],
]);
