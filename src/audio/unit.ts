import type { Parameter } from '../params/parameter.js';
import type { ParameterSpec } from '../params/spec.js';

export interface ActionSpec {
  /** Present when the action takes a value. */
  readonly value?: 'text' | 'optional';
  readonly about?: string;
}

/** A kind of sound: a SynthDef and its descriptor. */
export interface UnitDefinition {
  readonly name: string;
  readonly about?: string;
  readonly synthDef: Buffer;
  readonly isBuiltIn: boolean;
  /** Code of ours that the unit needs beside its synth. */
  readonly driver?: 'kcs';
  /** How long it rings once its input has gone: seconds, or the parameter that holds them. */
  readonly tail?: number | string;
  readonly parameters: ReadonlyMap<string, ParameterSpec>;
  readonly actions: ReadonlyMap<string, ActionSpec>;
}

/** A unit as it stands in the chain. */
export interface ChainUnit {
  readonly name: string;
  readonly definition: UnitDefinition;
  /** The box has put it there for a while; it is no part of the rig. */
  readonly isGuest?: boolean;
  /** By the name of the synth's control. */
  readonly parameters: ReadonlyMap<string, Parameter>;
  /** Carried out each time the unit starts. */
  readonly startActions: readonly { readonly action: string; readonly value?: string }[];
}
