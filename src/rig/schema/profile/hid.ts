import type { HidProfile } from '../../../devices/hid/profile.js';
import type { Keys } from '../../reading/field.js';
import { readRows, rowNames } from './rows.js';

export const HID_KEYS = ['match', 'except', 'gamepad', 'elements'] as const;

export function readHidProfile(keys: Keys<(typeof HID_KEYS)[number]>): HidProfile {
  const elements = readRows(keys.require('elements'), (rowName, row) => {
    const full = row.kind === 'map' ? row.keys(['from', 'at', 'invert']) : undefined;
    const from = (full?.require('from') ?? row).list().map((one) => one.text());
    if (from.length === 0) row.fail(`${rowName.text} has no control.`, 'Name one, such as key_a.');
    const [at, invert] = [full?.at?.oneOf(['min', 'max'] as const), full?.invert?.flag() ?? false];
    return rowNames(rowName, 1).map((name) => ({ name, from, at, invert, place: row.place }));
  });
  const gamepad = keys.gamepad?.flag() ?? false;
  const except = keys.except?.list().map((part) => part.text());
  return { protocol: 'hid', elements, match: keys.match?.text(), except, gamepad };
}
