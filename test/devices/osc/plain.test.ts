import { expect, test } from 'vitest';
import { plainElement, plainEvents } from '../../../src/devices/osc/plain.js';

test('each number is an element, held within 0 to 1', () => {
  expect(plainEvents({ address: '/xy', args: [0.25, 'name', 7, NaN] })).toMatchObject([
    { element: '/xy', value: 0.25 },
    { element: '/xy#3', value: 1, raw: 7 },
  ]);
});

test('a message with no number is a press', () => {
  expect(plainEvents({ address: '/go', args: [] })).toMatchObject([{ kind: 'trigger', value: 1 }]);
});

test('an address without its slash gets the right one offered', () => {
  expect(plainElement('/xy#1').name).toBe('/xy');
  expect(() => plainElement('1/fader1')).toThrow('Did you mean "/1/fader1"?');
});
