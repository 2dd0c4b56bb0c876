import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEEPEST_BUNDLE, decodePacket, encodeBundle, encodeMessage } from '../../src/shared/osc.js';
import { oscMessage } from '../support/ports.js';

test('reads the example in the OSC specification', () => {
  const packet = Buffer.concat([
    Buffer.from('/oscillator/4/frequency\0,f\0\0'),
    Buffer.from('43dc0000', 'hex'),
  ]);
  expect(decodePacket(packet)).toEqual([{ address: '/oscillator/4/frequency', args: [440] }]);
});

test('opens nested bundles in order, up to a limit', () => {
  const inner = encodeBundle([oscMessage('/b', 2), oscMessage('/c', 'x')]);
  expect(decodePacket(encodeBundle([oscMessage('/a', 1), inner], 1e9))).toEqual([
    { address: '/a', args: [1] },
    { address: '/b', args: [2] },
    { address: '/c', args: ['x'] },
  ]);
  let deep = oscMessage('/a');
  for (let depth = 0; depth <= DEEPEST_BUNDLE; depth++) deep = encodeBundle([deep]);
  expect(() => decodePacket(deep)).toThrow(/nested over 8/);
});

test('a damaged packet is read or refused in our own words', () => {
  const whole = encodeBundle([oscMessage('/a', 1, 'text'), encodeBundle([oscMessage('/b', 2)])]);
  const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 });
  fc.assert(
    fc.property(damage, fc.nat(whole.length), (changes, length) => {
      const packet = Buffer.from(whole);
      for (const [index, byte] of changes) packet[index] = byte;
      let outcome: string[];
      try {
        outcome = decodePacket(packet.subarray(0, length)).map(({ address }) => address);
      } catch (error) {
        outcome = [(error as Error).message];
      }
      for (const text of outcome) expect(text).toMatch(/^\/|^a bundle|^it is not an OSC/);
    }),
  );
});

test('a message of one float reads as the library reads it', () => {
  const address = fc.stringMatching(/^\/[!-~]{0,40}$/);
  fc.assert(
    fc.property(address, fc.float(), (text, value) => {
      const packet = encodeMessage(text, [{ type: 'f', value }]);
      // With anything after it, the packet is left to the library.
      expect(decodePacket(packet)).toEqual(decodePacket(Buffer.concat([packet, Buffer.alloc(4)])));
      expect(decodePacket(packet)).toEqual([{ address: text, args: [value] }]);
    }),
  );
});
