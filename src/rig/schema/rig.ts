import type { AudioSettings } from '../../audio/settings.js';
import { UserError, type Problems } from '../../shared/errors.js';
import { fold, quote } from '../../shared/names.js';
import type { Field } from '../reading/field.js';
import type { Text } from '../reading/tree.js';
import { readAudio } from './audio.js';
import { readSeries, unitsIn, type Series } from './chain.js';
import { readDevice, type DeviceEntry } from './device.js';
import { readAppointment, readMapping, type MappingEntry } from './mapping.js';
import { readPoints, readSetlist, readTempo } from './performance.js';
import type { PointEntry, SongEntry, TempoEntry } from './performance.js';

export const RIG_KEYS = [
  'format',
  'requires',
  'tempo',
  'tuning',
  'audio',
  'devices',
  'chain',
  'master',
  'mappings',
  'pages',
  'morph',
  'setlist',
  'schedule',
] as const;
export const BUILT_IN_TARGETS = [
  'master',
  'page',
  'preset',
  'morph',
  'setlist',
  'tempo',
  'record',
  'box',
];
export const MOST_UNITS = 64;

/** A rig as written: its shape is right, but its names and values are not yet checked. */
export interface RigFile {
  readonly tempo: TempoEntry;
  readonly tuning?: Text;
  readonly morph: readonly PointEntry[];
  readonly setlist: readonly SongEntry[];
  readonly schedule: readonly MappingEntry[];
  readonly audio: AudioSettings | 'none';
  readonly devices: readonly DeviceEntry[];
  /** Ends with `master`. */
  readonly chain: Series;
  /** The versions of Tapehall that the show asks for. */
  readonly requires?: Text;
  readonly mappings: readonly MappingEntry[];
  readonly pages: readonly string[];
  /** Every device and unit name, even those whose entries have a mistake. */
  readonly declared: ReadonlySet<string>;
}

interface Outline extends Omit<RigFile, 'mappings'> {
  readonly unread: readonly (readonly [mapping: Field, page: string | undefined])[];
}

export function readRig(root: Field, problems: Problems): RigFile {
  const { unread, ...outline } = readOutline(root, problems);
  return { ...outline, mappings: problems.each(unread, (one) => readMapping(...one)) };
}

/** All but the mappings, which may be too many to read in one go. */
export function readOutline(root: Field, problems: Problems): Outline {
  const keys = root.keys(RIG_KEYS);
  const declared = new Set<string>();
  const named = <T>(field: Field | undefined, read: (name: Text, field: Field) => T) =>
    problems.each(field?.entries() ?? [], ([name, value]) => read(declare(name, declared), value));
  const mappingsIn = (field: Field | undefined, page?: string) =>
    (field?.list() ?? []).map((mapping) => [mapping, page] as const);

  const master = { text: 'master', place: (keys.master ?? root).place };
  const chain = readSeries(keys.chain, (name) => declare(name, declared), problems);
  if (unitsIn(chain).length > MOST_UNITS)
    keys.chain?.fail(`A chain has at most ${MOST_UNITS} units.`);
  const pages = keys.pages?.entries() ?? [];
  return {
    tempo: problems.attempt(() => readTempo(keys.tempo)) ?? {},
    requires: problems.attempt(() => keys.requires?.located()),
    tuning: problems.attempt(() => keys.tuning?.located()),
    morph: problems.attempt(() => readPoints(keys.morph)) ?? [],
    setlist: problems.attempt(() => readSetlist(keys.setlist)) ?? [],
    schedule: problems.each(keys.schedule?.list() ?? [], readAppointment),
    audio: problems.attempt(() => readAudio(keys.audio)) ?? 'none',
    devices: named(keys.devices, readDevice),
    chain: [...chain, { name: master, unit: master, settings: keys.master?.entries() ?? [] }],
    unread: [
      ...mappingsIn(keys.mappings),
      ...pages.flatMap(([name, mappings]) => mappingsIn(mappings, name.text)),
    ],
    pages: pages.map(([name]) => name.text),
    declared,
  };
}

function declare(name: Text, declared: Set<string>): Text {
  const folded = fold(name.text);
  const refuse = (problem: string, fix: string) =>
    new UserError(`${quote(name.text)} ${problem}.`, fix, name.place);
  if (BUILT_IN_TARGETS.includes(folded)) {
    const fix = folded === 'master' ? 'Its values go under a top-level "master:".' : 'Rename this.';
    throw refuse('is built in', fix);
  }
  if (declared.has(folded)) throw refuse('names both a device and a unit', 'Rename one.');
  declared.add(folded);
  if (!/^[\p{L}\p{M}\p{N}_-]+$/u.test(name.text)) {
    throw refuse('cannot be a name', 'Use letters, digits, - and _.');
  }
  return name;
}
