import { expect, test } from 'vitest';
import type { HidModel } from '../../../src/devices/hid/model.js';
import { HidReader } from '../../../src/devices/hid/reader.js';
import { connectDevices } from '../../support/devices.js';
import { ABS, inputEvent, inputFifo, KEY, REL, SYN } from '../../support/evdev.js';
import { rigOf } from '../../support/files.js';

test('a path with no ranges still gives keys and steps, and lets go when it goes', async () => {
  const fifo = inputFifo();
  const { events, until } = await connectDevices(`foot: { hid: ${fifo.path} }`);
  fifo.plug();
  await until('foot', 'connected');
  const split = inputEvent(REL, 8, -2);
  fifo.write(
    inputEvent(KEY, 30, 1),
    inputEvent(KEY, 30, 2),
    inputEvent(ABS, 0, 9),
    split.subarray(0, 5),
  );
  await expect.poll(() => events).toHaveLength(1);
  fifo.write(split.subarray(5), inputEvent(SYN, 0, 0));
  fifo.unplug();
  await until('foot', 'missing');
  expect(events).toMatchObject([
    { element: 'key_a', value: 1 },
    { element: 'rel_wheel', steps: -2 },
    { element: 'key_a', value: 0 },
  ]);
});

async function gamepad() {
  const { model } = (await rigOf('devices: { pad: { profile: gamepad } }')).devices.get('pad')!;
  const stick = { value: 0, min: -32768, max: 32767, flat: 128 };
  const axes = {
    1: stick,
    2: { ...stick, min: 0, max: 1023 },
    16: { ...stick, min: -1, max: 1, flat: 0 },
  };
  const controls = {
    grab: () => true,
    axis: (code) => axes[code],
    heldKeys: () => new Set([0x131]),
  };
  const heard: string[] = [];
  const emit = (model as HidModel).renaming(({ element, value }) =>
    heard.push(`${element} ${value}`),
  );
  const { take } = new HidReader(controls, emit, () => undefined);
  return (...events: number[][]) => {
    for (const [type, code, value] of events) take({ type, code, value, time: 0 });
    return heard.splice(0);
  };
}

test("a gamepad's axes are scaled by their own ranges, and its hat is four buttons", async () => {
  const hear = await gamepad();
  expect(hear([ABS, 1, -32768], [ABS, 1, 100], [ABS, 2, 1023])).toEqual([
    'left-y 1',
    'left-y 0.5',
    'left-trigger 1',
  ]);
  expect(hear([ABS, 16, -1], [ABS, 16, 1], [ABS, 16, 0])).toEqual([
    'left 1',
    'left 0',
    'right 1',
    'right 0',
  ]);
});

test('after the kernel drops events, the state is read anew', async () => {
  const hear = await gamepad();
  hear([KEY, 0x130, 1], [ABS, 2, 500]);
  expect(hear([SYN, 3, 0], [KEY, 0x133, 1], [SYN, 0, 0])).toEqual([
    'south 0',
    'east 1',
    'left-trigger 0',
  ]);
});
