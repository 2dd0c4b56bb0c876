import type { Span } from '../params/curve.js';
import type { Parameter } from '../params/parameter.js';
import type { ParameterSpec } from '../params/spec.js';
import type { RelativeCode } from '../shared/relative-code.js';

export type Takeover = 'jump' | 'pickup' | 'scale';

export interface Source {
  readonly device: string;
  readonly element: string;
  /** The names of the events that count as this element. */
  readonly events: readonly string[];
  /** The raw values that mean 0 and 1, where the device's own scale will not do. */
  readonly input?: readonly [number, number];
  readonly encoder?: RelativeCode;
}

export interface ParameterTarget {
  readonly type: 'parameter';
  readonly name: string;
  readonly spec: ParameterSpec;
  readonly span: Span;
  readonly takeover?: Takeover;
  /** A press sets this value, in place of following the control. */
  readonly value?: number;
}

/** Something that happens on a press: `modem.send`. */
export interface CommandTarget {
  readonly type: 'command';
  readonly name: string;
  readonly value?: string;
}

export type PageTarget =
  | { readonly type: 'page-step'; readonly by: 1 | -1 }
  | { readonly type: 'page-named'; readonly page: string }
  | { readonly type: 'page-dial' };

export type Target = ParameterTarget | CommandTarget | PageTarget;

export interface Mapping {
  readonly source: Source;
  readonly target: Target;
  /** Absent for a mapping that is live on every page. */
  readonly page?: string;
}

/** What the engine asks for. It changes nothing outside itself. */
export type Action =
  | { readonly type: 'set'; readonly name: string; readonly value: number }
  | { readonly type: 'command'; readonly name: string; readonly value?: string }
  | { readonly type: 'page'; readonly page: string }
  /** The control has not caught its parameter yet. */
  | { readonly type: 'waiting'; readonly name: string; readonly turn: 'up' | 'down' };

/** The engine's read-only view of the parameters. */
export type ParameterReader = (name: string) => Pick<Parameter, 'value' | 'touched'>;
