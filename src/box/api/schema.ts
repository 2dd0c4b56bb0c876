import { describeRange } from '../../params/value-text.js';
import { AUDIO_KEYS, DRIVERS } from '../../rig/schema/audio.js';
import { PLACING_KEYS } from '../../rig/schema/chain.js';
import { DEVICE_KEYS, PANEL_DRIVERS } from '../../rig/schema/device.js';
import {
  BUTTON_MODES,
  CURVES,
  GESTURES,
  MAPPING_KEYS,
  SCHEDULE_KEYS,
  TAKEOVERS,
} from '../../rig/schema/mapping.js';
import { SONG_KEYS, TEMPO_KEYS } from '../../rig/schema/performance.js';
import type { RIG_KEYS } from '../../rig/schema/rig.js';
import { RELATIVE_CODES } from '../../shared/relative-code.js';
import { describeProfiles } from './devices.js';
import { describeUnits, type UnitDescription } from './inspect.js';

type Schema = Record<string, unknown>;

const SCALAR = { type: ['string', 'number', 'boolean'] };
const LIST = { type: 'array', items: SCALAR };
const PAIR = { ...LIST, minItems: 2, maxItems: 2 };
const NAMES = { anyOf: [{ type: 'string' }, LIST] };

const tableOf = (entry: Schema) => ({ type: ['object', 'null'], additionalProperties: entry });

/** An object with just these keys, each a single value unless `special` says otherwise. */
function objectOf<K extends string>(keys: readonly K[], special: Partial<Record<K, Schema>> = {}) {
  const properties = Object.fromEntries(keys.map((key) => [key, special[key] ?? SCALAR]));
  return { type: 'object', properties, additionalProperties: false };
}

function settingsOf({ parameters, actions }: UnitDescription) {
  const described = Object.entries(parameters).map(([name, spec]) => {
    const description = `${spec.about ?? ''} ${describeRange(spec)}`.trim();
    return [name, { ...SCALAR, description }] as const;
  });
  const keys = [...PLACING_KEYS, ...Object.keys(parameters), ...Object.keys(actions)];
  return objectOf(keys, Object.fromEntries(described));
}

/** A JSON Schema of the rig for editors, with the units and profiles that this home has. */
export function rigSchema(): Schema {
  const units = describeUnits();
  const mapping = objectOf(MAPPING_KEYS, {
    ...{ from: NAMES, to: NAMES, range: PAIR, input: PAIR, values: LIST, args: LIST },
    curve: { enum: CURVES },
    takeover: { enum: TAKEOVERS },
    encoder: { enum: RELATIVE_CODES },
    button: { enum: BUTTON_MODES },
    press: { enum: GESTURES },
  });
  const mappings = { type: ['array', 'null'], items: { ...mapping, required: ['from'] } };
  const device = objectOf(DEVICE_KEYS, {
    profile: { type: 'string', examples: describeProfiles().map(({ name }) => name) },
    osc: { anyOf: [SCALAR, objectOf(['listen', 'send'])] },
    driver: { enum: PANEL_DRIVERS },
    calibrate: tableOf(PAIR),
    score: { type: 'object' },
  });
  const unit = {
    type: 'object',
    anyOf: [{ required: ['unit'] }, { required: ['parallel'] }],
    properties: { unit: { type: 'string', examples: units.map(({ name }) => name) } },
    allOf: units.map((one) => ({
      if: { required: ['unit'], properties: { unit: { const: one.name } } },
      then: settingsOf(one),
    })),
  };
  const song = objectOf([...SONG_KEYS, 'name']);
  const properties: Record<(typeof RIG_KEYS)[number], Schema> = {
    format: { const: 1 },
    requires: SCALAR,
    tempo: { anyOf: [SCALAR, objectOf(TEMPO_KEYS, { range: PAIR })] },
    tuning: { ...SCALAR, description: 'The frequency of A4.' },
    audio: { anyOf: [{ const: 'none' }, objectOf(AUDIO_KEYS, { driver: { enum: DRIVERS } })] },
    devices: tableOf(device),
    chain: tableOf(unit),
    master: units.filter(({ name }) => name === 'master').map(settingsOf)[0] ?? {},
    mappings,
    pages: tableOf(mappings),
    schedule: {
      type: ['array', 'null'],
      items: objectOf(SCHEDULE_KEYS, { to: NAMES, values: LIST, range: PAIR, args: LIST }),
    },
    morph: tableOf({ ...LIST, maxItems: 3 }),
    setlist: { anyOf: [tableOf(song), { type: 'array', items: song }] },
  };
  const header = { $schema: 'http://json-schema.org/draft-07/schema#', title: 'Tapehall rig' };
  return { ...header, type: 'object', properties, additionalProperties: false };
}
