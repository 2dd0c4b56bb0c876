import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { constants } from 'node:os';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { connectDevices } from '../../support/devices.js';
import { inputEvent, inputFifo, REL } from '../../support/evdev.js';
import { fakeFiles } from '../../support/pi/fake-files.js';

const EVIOCGRAB = 0x40044590;
const SOON = { timeout: 5000 };
const kernel = vi.hoisted(() => ({ isGrabbed: false, errno: 0 }));

// A grab fails with EBUSY while another program has one. These nodes know no other request.
vi.mock('koffi', () => {
  const ioctl = (_fd: number, request: number) => {
    if (request === EVIOCGRAB && !kernel.isGrabbed) return 0;
    kernel.errno = request === EVIOCGRAB ? constants.errno.EBUSY : constants.errno.EINVAL;
    return -1;
  };
  const koffi = { load: () => ({ func: () => ioctl }), errno: () => kernel.errno };
  return { ...koffi, default: koffi };
});

type Node = ReturnType<typeof inputFifo> & { name: string; parent: string; address: string };
let nodes: Node[];

beforeEach(() => {
  nodes = [];
  const files = fakeFiles(/^\/sys\/class\/input/, (path) => {
    const [, number, file] = /event(\d+)(?:\/device\/(name|uniq))?$/.exec(path) ?? [];
    if (path === '/sys/class/input') return { list: () => nodes.map((_, n) => `event${n}`) };
    const node = nodes[Number(number)] as Node | undefined;
    const read = () => (file === 'name' ? node!.name : node!.address);
    return node && { read, realPath: `${node.parent}/input/input${number}/event${number}` };
  });
  const open = fs.openSync;
  fs.openSync = (path, ...rest) =>
    open(nodes.find((_, n) => path === `/dev/input/event${n}`)?.path ?? path, ...rest);
  syncBuiltinESMExports();
  onTestFinished(files.restore);
});

const usb = (socket: string) => `/sys/devices/platform/soc/usb1/1-1/${socket}/${socket}:1.0`;

/** A pedal that shows itself as a keyboard and as a mouse. */
function plugPedal(parent: string, address = '') {
  return ['Pedal Keyboard', 'Pedal Mouse'].map((name) => {
    const node = { ...inputFifo(), name, parent, address };
    node.plug();
    onTestFinished(node.unplug);
    nodes.push(node);
    return node;
  });
}

async function connect(rig: string, files = {}) {
  const connected = await connectDevices(rig, files);
  /** The node that each device hears, known by the size of the step that each node sends. */
  const heard = () => {
    for (const [n, node] of nodes.entries()) node.write(inputEvent(REL, 8, n + 1));
    return Object.fromEntries(connected.events.map(({ device, steps }) => [device, steps! - 1]));
  };
  return { ...connected, heard: () => expect.poll(heard, SOON) };
}

const TWICE = 'a: { hid: Pedal }, b: { hid: Pedal }';

test.each([
  ['USB', usb('1-1.2'), usb('1-1.4'), '', ''],
  ['Bluetooth', '/sys/devices/virtual/misc/uhid', '/sys/devices/virtual/misc/uhid', '0a', '0b'],
  ['one Bluetooth adapter', usb('1-1.2'), usb('1-1.2'), '0a', '0b'],
])('twins of two nodes each go to a device each, over %s', async (_, one, other, ...addresses) => {
  plugPedal(one, addresses[0]);
  plugPedal(other, addresses[1]);
  await (await connect(TWICE)).heard().toEqual({ a: 0, b: 2 });
});

test('one controller named twice gives both its nodes, until a second one comes', async () => {
  plugPedal(usb('1-1.2'));
  const { heard } = await connect(TWICE);
  await heard().toEqual({ a: 0, b: 1 });
  plugPedal(usb('1-1.4'));
  await heard().toEqual({ a: 0, b: 2 });
});

test("a profile's `except` passes over a node", async () => {
  plugPedal(usb('1-1.2'));
  const profile = '{ protocol: hid, match: Pedal, except: Keyboard, elements: { go: btn_left } }';
  const { heard } = await connect('a: { profile: pedal }', { 'profiles/pedal.yaml': profile });
  await heard().toEqual({ a: 1 });
});

test('a node that another program has grabbed is busy until it lets go', async () => {
  plugPedal(usb('1-1.2'));
  kernel.isGrabbed = true;
  const { devices, heard } = await connect('a: { hid: Pedal }');
  const status = devices.get('a')!.status();
  kernel.isGrabbed = false;
  expect(status).toMatchObject({ state: 'missing', reason: 'busy' });
  await heard().toEqual({ a: 0 });
});
