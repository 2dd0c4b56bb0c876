import fc from 'fast-check';
import { expect, test } from 'vitest';
import { positionOf, valueAt } from '../../src/params/curve.js';
import type { Measure } from '../../src/params/spec.js';
import { formatValue, parseValue } from '../../src/params/value-text.js';

const spec = (measure: Measure, min = -100, max = 20_000) =>
  ({ min, max, default: min, curve: 'linear', measure }) as const;

test.each([
  ['s', '250 ms', 0.25],
  ['s', '4s', 4],
  ['s', '1,5 S', 1.5],
  ['Hz', '2.5 kHz', 2500],
  ['Hz', '440', 440],
  ['dB', '-6 dB', -6],
  ['dB', '−6db', -6],
  ['dB', '-inf', -100],
  ['ratio', '30%', 0.3],
] as const)('a value in %s may be %j', (measure, text, value) => {
  expect(parseValue('it', spec(measure), text)).toBe(value);
});

test.each([
  ['s', '4 Hz', /not a value for it.*ms/],
  ['Hz', '1,200', /thousands or decimals/],
  ['Hz', '30 kHz', /out of range.*20 kHz/],
  ['none', '', /not a value/],
] as const)('a value in %s may not be %j', (measure, text, message) => {
  expect(() => parseValue('it', spec(measure), text)).toThrow(message);
});

test('what is shown reads back as nearly the same', () => {
  const measures = fc.constantFrom('s', 'Hz', 'dB', 'ratio', 'none');
  fc.assert(
    fc.property(measures, fc.double({ min: 0.5, max: 9000, noNaN: true }), (measure, value) => {
      const read = parseValue('it', spec(measure), formatValue(spec(measure), value));
      expect(Math.abs(read - value)).toBeLessThan(0.051 + value / 100);
    }),
  );
});

test.each([
  ['linear', 1, 16, 8.5],
  ['exponential', 1, 16, 4],
  ['exponential', 16, 1, 4],
  ['squared', 0, 1, 0.25],
  ['squared', 1, 0, 0.25],
] as const)('halfway along a %s curve from %d to %d is %d', (curve, from, to, middle) => {
  const span = { from, to, curve };
  expect([0, 0.5, 1].map((position) => valueAt(span, position))).toEqual([from, middle, to]);
  expect(positionOf(span, valueAt(span, 0.3))).toBeCloseTo(0.3);
});
