import type { AudioSettings } from '../audio/settings.js';
import type { ChainUnit } from '../audio/unit.js';
import type { RigDevice } from '../devices/device-set.js';
import type { ElementName, Mapping } from '../mapping/mapping.js';
import type { Amount } from '../params/amount.js';
import type { Point } from '../params/blend.js';
import type { Text } from '../rig/reading/tree.js';
import type { Sources } from '../rig/sources.js';
import type { Place } from '../shared/errors.js';
import type { InstrumentCode } from './instrument-code.js';
import type { RigModules } from './modules/rig-modules.js';

/** Which notes a unit plays, and how. */
export interface NoteSettings {
  /** By default everyone's, on any channel. */
  readonly device?: string;
  readonly channel?: number;
  /** The keys as they are played, before `transpose`. */
  readonly range: readonly [low: number, high: number];
  readonly transpose: number;
  /** In semitones: the wheel's range, or with MPE each finger's. */
  readonly bend?: number;
  readonly mono: boolean;
  readonly legato: boolean;
  /** In seconds. */
  readonly glide: number;
  readonly mpe?: 'lower' | 'upper';
}

export interface RigUnit extends Omit<ChainUnit, 'parameters'> {
  readonly code?: InstrumentCode;
  /** The value that the rig gives each parameter, or else its default. */
  readonly values: ReadonlyMap<string, Amount>;
  readonly notes: NoteSettings;
  readonly voices: number;
  /** Its output is not used, and what comes before it goes on to what follows. */
  readonly isPassedBy?: boolean;
  /** Where the rig names it. */
  readonly place: Place;
  /** Its source, if that has changed and cannot be compiled here. */
  readonly uncompiled?: string;
}

/** What a song sends to another device. */
export interface ProgramChange {
  readonly device: string;
  readonly channel: number;
  /** Both bytes of bank select, as one number. */
  readonly bank?: number;
  readonly program: number;
}

export interface Song {
  readonly name: string;
  readonly preset?: string;
  readonly page?: string;
  readonly tempo?: number;
  readonly glideMs: number;
  readonly programs?: readonly ProgramChange[];
}

/** Presets that stand at points, and the parameters that move among them. */
export interface Space {
  readonly axes: readonly string[];
  readonly presets: readonly string[];
  readonly points: readonly Point[];
}

export interface Performance {
  readonly tempo: number;
  /** To a bar. */
  readonly beats: number;
  readonly tuning: number;
  readonly loopRange: readonly [number, number];
  /** Whose MIDI clock counts: anyone's, nobody's, or one device's. */
  readonly clock: boolean | string;
  readonly link: boolean;
  readonly songs: readonly Song[];
  readonly songNames: readonly string[];
}

/** One line of the schedule. When it is due, it is played as a press of `element`. */
export interface Appointment {
  readonly element: string;
  readonly cron: string;
  readonly isDue: (time: Date) => boolean;
  readonly mappings: readonly Mapping[];
}

/** A rig in which every name is known and every value is in range. */
export interface Rig extends Performance {
  /** The devices that are sent MIDI clock, and how many seconds late. */
  readonly clockOffsets: ReadonlyMap<string, number>;
  readonly file: string;
  /** The file as it was read, and the user's other files that it needs. */
  readonly bytes: Buffer;
  /** An undo has made it the rig, so the live values that it had come back with it. */
  readonly isPutBack?: boolean;
  readonly used: ReadonlyMap<string, string>;
  /** Every file of the user's that it was made from, wherever that lies. */
  readonly sources: Sources;
  readonly modules: RigModules;
  readonly audio: AudioSettings | 'none';
  readonly devices: ReadonlyMap<string, RigDevice>;
  /** The value that it gives each parameter of the input, or else its default. */
  readonly input: ReadonlyMap<string, Amount>;
  /** In signal order, ending with `master`. */
  readonly chain: ReadonlyMap<string, RigUnit>;
  readonly mappings: readonly Mapping[];
  /** Each element that they use, by each way that it is spelled. */
  readonly elements: ReadonlyMap<string, ElementName>;
  /** What it asks of its devices that they will not do. */
  readonly warnings: readonly string[];
  readonly pages: readonly string[];
  readonly schedule: readonly Appointment[];
  readonly spaces: readonly Space[];
  /** The parameters that no recall moves. */
  readonly kept: ReadonlySet<string>;
  /** The presets that it names. They need not exist yet. */
  readonly presets: readonly Text[];
}

/** Reads and checks a rig without touching hardware. By default the bytes are the file's. */
export type RigLoader = (
  file: string,
  home: string,
  bytes?: Buffer,
  sources?: Sources,
) => Promise<Rig>;
