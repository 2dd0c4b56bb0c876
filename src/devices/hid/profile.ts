import type { Place } from '../../shared/errors.js';

export interface HidElement {
  readonly name: string;
  /** Plain names. Models differ in which they send, so any of them gives this element. */
  readonly from: readonly string[];
  /** Makes a button of one end of an axis, as a hat's directions are. */
  readonly at?: 'min' | 'max';
  readonly invert: boolean;
  readonly place: Place;
}

export interface HidProfile {
  readonly protocol: 'hid';
  readonly elements: readonly HidElement[];
  /** A part of its name. */
  readonly match?: string;
  /** Parts of the names that `match` or `gamepad` fits by mistake. */
  readonly except?: readonly string[];
  /** It fits whatever the kernel calls a gamepad. */
  readonly gamepad: boolean;
}
