import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tapehall } from '../support/box.js';
import { midiDevice } from '../support/devices.js';
import { tempFolder } from '../support/files.js';

const DESCRIPTIONS = {
  'family.parentDesc.scd': '(protocol: \\midi, idInfo: (deviceName: "Bröd*", srcPortIndex: 0))',
  'desk.desc.scd': `/* A desk /* of ours */ that does not exist. */
(parentDesc: "family", specs: (lamp: IntegerClip(0, 2)),
specialMessages: (wake: [[\\sysex, Int8Array[0xF0, 0x7D, 0xF7]]]),
elementsDesc: (shared: (midiChan: 2), elements: [
  (key: \\fader, shared: (midiMsgType: \\control), elements: (20..23).collect { |n| (midiNum: n) }),
  (key: \\fine, midiMsgType: \\cc14, midiNum: 3, midiChan: 0),
  (key: \\key, shared: (groupType: \\noteOnOffTouch), elements: 2.collect { |n|
    (shared: (midiNum: 60 + n, style: (row: Piano.pos(n, 0).y * 2)))
  }),
  MKtlDesc.notePair(\\go, 9),
  (key: \\latch, midiMsgType: \\cc, midiNum: 40, type: \\button, mode: \\toggle, ioType: \\inout),
  (key: \\wheel, midiMsgType: \\bend),
  (key: \\lamp, midiMsgType: \\cc, midiNum: 41, ioType: \\out)
]))`,
  'twin.desc.scd': 'var desk = "desk.desc.scd".loadRelative[0]; desk.idInfo = "Twin"; desk',
  'stick.desc.scd': '(protocol: \\hid)',
  'broken.desc.scd': '(\nprotocol: \\midi,\nelementsDesc: (]\n)',
};

async function imported(name: string) {
  const folder = tempFolder(DESCRIPTIONS);
  const out = join(folder, 'profile.yaml');
  const done = await tapehall(['devices', 'import', join(folder, name), '--out', out]);
  return { ...done, said: done.stdout + done.stderr, text: () => readFileSync(out, 'utf8') };
}

test('a description becomes a profile that plays, and what is left out is listed', async () => {
  const { said, text } = await imported('desk.desc.scd');
  expect(said).toMatch(/runs|running/i);
  expect(said).toMatch(/lamp: it is an output only[^]*special messages: wake/);
  expect(text()).toContain('match: Bröd\n');
  const { hear } = await midiDevice('{ profile: desk }', { 'profiles/desk.yaml': text() });
  const heard = (...message: number[]) =>
    hear(...message).map((one) => `${one.element} ${one.kind}`);
  expect(heard(0xb2, 21, 127)).toEqual(['fader2 absolute']);
  expect(heard(0x92, 61, 100)).toEqual(['key2 button']);
  expect(heard(0xa2, 61, 100)).toEqual(['key2.touch absolute']);
  expect(heard(0x92, 9, 100)).toEqual(['go button']);
  expect(heard(0xb2, 40, 127)).toEqual(['latch switch']);
  expect(heard(0xe2, 0, 64)).toEqual(['wheel absolute']);
  hear(0xb0, 3, 127);
  expect(hear(0xb0, 35, 127)).toMatchObject([{ element: 'fine', value: 1 }]);
});

test('one description may load another', async () => {
  expect((await imported('twin.desc.scd')).text()).toMatch(/match: Twin\n[^]*fader4/);
});

test.each([
  ['stick.desc.scd', /Only MIDI descriptions/],
  ['broken.desc.scd', /broken.desc.scd:3: /],
])('%s is refused', async (name, message) => {
  const { code, stderr } = await imported(name);
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
});
