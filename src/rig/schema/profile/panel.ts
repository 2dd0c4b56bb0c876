import type { PanelChip, PanelElement, PanelProfile, Pin } from '../../../devices/panel/profile.js';
import { fold, quote, requireEntry, splitName } from '../../../shared/names.js';
import type { Field, Keys } from '../../reading/field.js';
import type { Text } from '../../reading/tree.js';
import { PANEL_DRIVERS } from '../device.js';
import { readNumberRange } from '../mapping.js';
import { readRows, rowNames } from './rows.js';

export const PANEL_KEYS = ['driver', 'sound', 'midi', 'chips', 'elements'] as const;

/** The first and last address that each chip can be strapped to. */
const ADDRESSES = {
  mcp23017: [0x20, 0x27],
  ads1115: [0x48, 0x4b],
  ssd1306: [0x3c, 0x3d],
  sh1106: [0x3c, 0x3d],
} as const;
const TYPES = ['encoder', 'button', 'led', 'pot'] as const;
const ROW_KEYS = [...TYPES, 'steps', 'acceleration', 'invert', 'light', 'input'] as const;
/** A pot across 3.3 V, less a little at each end so that both are reached. */
const USUAL_POT = [200, 26_000] as const;

type Chips = ReadonlyMap<string, PanelChip>;

function headerPin(field: Field): Pin {
  const number = Number(/^(?:gpio|bcm)? ?(\d+)$/i.exec(field.text())?.[1]);
  if (number >= 2 && number <= 27) return { part: 'gpio', number, place: field.place };
  const fix = 'Give a BCM number from 2 to 27, or CHIP.PIN such as io.A0.';
  return field.fail(`${quote(field.text())} is not a free pin of the header.`, fix);
}

function readPin(field: Field, use: 'input' | 'output' | 'pot', chips: Chips): Pin {
  const [owner, member] = splitName(field.text());
  const chip = member === undefined ? undefined : requireEntry('chip', owner, chips, field.place);
  const on = (number: number) => ({ part: chip?.name ?? '', number, place: field.place });
  if (use === 'pot') {
    const channel = chip?.chip === 'ads1115' && /^(?:a|ain)?([0-3])$/i.exec(member ?? '');
    if (channel) return on(Number(channel[1]));
    field.fail('A pot needs an input of an ADS1115.', 'Write CHIP.0 to CHIP.3.');
  }
  if (!chip) return headerPin(field);
  const [, port, bit] =
    (chip.chip === 'mcp23017' && /^(?:gp)?([ab])([0-7])$/.exec(fold(member ?? ''))) || [];
  if (!port) field.fail('This is not a pin of an MCP23017.', 'Write CHIP.A0 to CHIP.B7.');
  if (bit === '7' && use === 'input') {
    field.fail('A7 and B7 of an MCP23017 corrupt the bus as inputs.', 'Use them for LEDs only.');
  }
  return on(Number(bit) + (port === 'b' ? 8 : 0));
}

function readChip(name: Text, field: Field): PanelChip {
  const keys = field.keys(['chip', 'bus', 'address', 'interrupt', 'deadband', 'height', 'flip']);
  if (!/^[\w-]+$/.test(name.text) || fold(name.text) === 'gpio') {
    field.fail(`${quote(name.text)} cannot name a chip.`, 'Use a plain word, such as io.');
  }
  const chip = keys.require('chip').oneOf(Object.keys(ADDRESSES) as PanelChip['chip'][]);
  const [first, last] = ADDRESSES[chip];
  const address = keys.address?.integer(0, 127) ?? first;
  if (address < first || address > last) {
    const [from, to] = [first, last].map((one) => `0x${one.toString(16)}`);
    keys.address?.fail(
      `A ${chip} cannot have this address.`,
      `Write ${from ?? ''} to ${to ?? ''}.`,
    );
  }
  return {
    name: name.text,
    chip,
    address,
    bus: keys.bus?.integer(0, 99) ?? 1,
    interrupt: keys.interrupt && headerPin(keys.interrupt),
    deadband: keys.deadband?.integer(1, 5000) ?? 80,
    height: Number(keys.height?.oneOf(['32', '64']) ?? 64),
    flip: keys.flip?.flag() ?? false,
    place: field.place,
  };
}

function readRow(rowName: Text, row: Field, chips: Chips): PanelElement[] {
  const keys = row.keys(ROW_KEYS);
  const [type, second] = TYPES.filter((one) => keys[one]);
  if (!type || second) return row.fail(`${rowName.text} needs one of ${TYPES.join(', ')}.`);
  const listed = keys.require(type).list();
  const items = type === 'encoder' && listed[0]?.kind !== 'list' ? [keys.require(type)] : listed;
  const names = rowNames(rowName, items.length);
  const lights = keys.light?.list();
  if (lights && lights.length !== items.length) row.fail('Give one light for each button.');
  const invert = keys.invert?.flag() ?? false;

  return items.map((item, index): PanelElement => {
    const name = names[index] ?? '';
    switch (type) {
      case 'encoder': {
        const [a, b, more] = item.list().map((one) => readPin(one, 'input', chips));
        if (!a || !b || more || a.part !== b.part) {
          return item.fail('An encoder needs two pins of one chip.', 'Write [A, B].');
        }
        const steps = Number(keys.steps?.oneOf(['1', '2', '4']) ?? 4);
        const acceleration = keys.acceleration?.number(1, 100) ?? 6;
        return { name, type, pins: [a, b], steps, acceleration, invert };
      }
      case 'button': {
        const light = lights?.[index] && readPin(lights[index], 'output', chips);
        return { name, type, pin: readPin(item, 'input', chips), invert, light };
      }
      case 'led':
        return { name, type, pin: readPin(item, 'output', chips), invert };
      case 'pot': {
        const [from, to] = keys.input ? readNumberRange(keys.input) : USUAL_POT;
        const input = invert ? ([to, from] as const) : ([from, to] as const);
        return { name, type, pin: readPin(item, 'pot', chips), input };
      }
    }
  });
}

export function readPanelProfile(keys: Keys<(typeof PANEL_KEYS)[number]>): PanelProfile {
  const chips = new Map(
    keys.chips?.entries().map(([name, chip]) => [name.text, readChip(name, chip)]),
  );
  if (keys.sound && !/^[\w-]+$/.test(keys.sound.text())) {
    keys.sound.fail("This is not an overlay's name.", 'Write one such as hifiberry-dac.');
  }
  return {
    protocol: 'panel',
    chips: [...chips.values()],
    elements: keys.elements
      ? readRows(keys.elements, (name, row) => readRow(name, row, chips))
      : [],
    driver: keys.driver?.oneOf(PANEL_DRIVERS) ?? 'onoff',
    sound: keys.sound?.text(),
    midi: keys.midi?.flag() ?? false,
  };
}
