import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { flashCard, type Card } from './card.js';
import {
  cellsOf,
  isEnabled,
  readTree,
  referencesOf,
  suppliersOf,
  textsOf,
  type TreeNode,
} from './device-tree.js';
import { configuredOverlays, mergeTree } from './firmware.js';
import { Kernel } from './kernel.js';

const BOARDS = [
  { board: 'bcm2837-rpi-3-b', radio: '43430' },
  { board: 'bcm2837-rpi-3-b-plus', radio: '43455' },
  { board: 'bcm2837-rpi-3-a-plus', radio: '43455' },
  // Some have a 43430b0 instead, whose firmware the user has to supply.
  { board: 'bcm2837-rpi-zero-2-w', radio: '43430' },
  { board: 'bcm2711-rpi-4-b', radio: '43455' },
];
const SOUND_CARDS = ['tapehall-hifiberry-dac', 'tapehall-fe-pi-audio'];
const ALWAYS = ['tapehall-header', 'tapehall-uart'];
const [I2S, I2C, UART] = ['/soc/i2s@7e203000', '/soc/i2c@7e804000', '/soc/serial@7e201000'];
const INPUT = 0;

/** The display, whose drivers the image leaves out. */
const DISPLAY = /\/(gpu|hdmi|hvs|pixelvalve|txp|v3d|vec|dsi)(@\w+)?$/;
/** The board itself, its cores, a timer for 32-bit kernels, and the radio, which its bus binds. */
const NO_DRIVER = /^$|^\/cpus\/|^\/reserved-memory\/|\/timer@7e003000$|\/wifi@1$/;
const USB_HUB = /^usb424,(9514|2514)$/;

let card: Card;
let kernel: Kernel;
beforeAll(() => {
  card = flashCard();
  kernel = new Kernel(card);
});
afterAll(() => card?.remove());

const treeOf = (board: string, overlays: string[]) => readTree(mergeTree(card, board, overlays));
const nodeAt = (tree: TreeNode[], path: string) => tree.find((node) => node.path === path)!;
const driverOf = (node: TreeNode) => kernel.driverFor(textsOf(node, 'compatible'));
const needsDriver = (node: TreeNode) =>
  node.properties.has('compatible') &&
  !DISPLAY.test(node.path) &&
  !NO_DRIVER.test(node.path) &&
  !USB_HUB.test(textsOf(node, 'compatible')[0]);

function withSuppliers(tree: TreeNode[], device: TreeNode): TreeNode[] {
  const devices = new Set([device]);
  for (const one of devices)
    for (const supplier of suppliersOf(tree, one).filter(needsDriver)) devices.add(supplier);
  return [...devices];
}

/** What would keep any enabled device of a tree from working. */
function faultsOf(tree: TreeNode[]): string[] {
  const devices = tree.filter((node) => isEnabled(node) && needsDriver(node));
  const lacks = (device: TreeNode) => [
    ...(driverOf(device) ? [] : ['a driver']),
    ...(driverOf(device) ?? [])
      .slice(0, 1)
      .flatMap((file) => kernel.firmwareOf(file))
      .filter((file) => !kernel.hasFirmware(file)),
    ...suppliersOf(tree, device)
      .filter((supplier) => needsDriver(supplier) && !isEnabled(supplier))
      .map(({ path }) => path),
  ];
  // A tree does not say what a driver will ask for, so these come from the drivers' source.
  const i2s = nodeAt(tree, I2S);
  const channels = textsOf(i2s, 'dma-names').slice(0, referencesOf(tree, i2s, 'dmas').length);
  const clocked = devices.filter((device) =>
    textsOf(device, 'compatible').some((name) => /bcm2835-i2[cs]|pl011|sgtl5000/.test(name)),
  );
  return [
    ...devices.flatMap((device) => lacks(device).map((what) => `${device.path} lacks ${what}`)),
    ...['tx', 'rx'].flatMap((name) => (channels.includes(name) ? [] : `${I2S} lacks DMA ${name}`)),
    ...clocked.flatMap((node) =>
      node.properties.has('clocks') ? [] : `${node.path} lacks a clock`,
    ),
  ];
}

test('the firmware is told to apply our overlays', () => {
  expect(configuredOverlays(card)).toEqual(expect.arrayContaining([...ALWAYS, 'tapehall-i2c']));
});

describe.each(BOARDS)('$board', ({ board, radio }) => {
  test.each(SOUND_CARDS)('with %s, each device has its driver and all that it needs', (sound) => {
    const tree = treeOf(board, [...ALWAYS, 'tapehall-i2c', sound]);
    const ours = withSuppliers(tree, nodeAt(tree, '/sound')).map(({ path }) => path);
    expect(ours).toEqual(expect.arrayContaining([I2S, '/soc/dma-controller@7e007000']));
    expect(faultsOf(tree)).toEqual([]);
  });

  test.each(['header', 'i2c', 'fe-pi-audio'])(
    'tapehall-%s alone makes the header bus 1',
    (name) => {
      const tree = treeOf(board, [`tapehall-${name}`]);
      expect(textsOf(nodeAt(tree, '/aliases'), 'i2c1')).toEqual([I2C]);
      expect(isEnabled(nodeAt(tree, I2C))).toBe(true);
    },
  );

  test('MIDI has the first UART, and no other device drives a pin of the header', () => {
    const tree = treeOf(board, [...ALWAYS, SOUND_CARDS[0]]);
    expect(textsOf(nodeAt(tree, '/aliases'), 'serial0')).toEqual([UART]);
    expect(isEnabled(nodeAt(tree, `${UART}/bluetooth`))).toBe(false);
    const headerPins = (node: TreeNode) =>
      referencesOf(tree, node, 'pinctrl-0')
        .filter((group) => cellsOf(group, 'brcm,function')[0] !== INPUT)
        .flatMap((group) => cellsOf(group, 'brcm,pins'))
        .filter((pin) => pin >= 2 && pin <= 27);
    const users = tree.filter((node) => isEnabled(node) && headerPins(node).length > 0);
    expect(Object.fromEntries(users.map((node) => [node.path, headerPins(node)]))).toEqual({
      [I2C]: [2, 3],
      [UART]: [14, 15],
      [I2S]: [18, 19, 20, 21],
    });
  });

  test('the initramfs has all that is on the way to the SD card', () => {
    const tree = treeOf(board, configuredOverlays(card));
    const slots = tree.filter(
      (node) =>
        /\/mmc@\w+$/.test(node.path) && isEnabled(node) && !node.properties.has('non-removable'),
    );
    expect(slots).toHaveLength(1);
    const files = [
      ...withSuppliers(tree, slots[0]).map(driverOf),
      ...['mmc_block', 'ext4'].map((module) => kernel.filesOf(module)),
    ].flatMap((some) => some ?? 'no driver');
    expect(files.filter((file) => !kernel.isInInitramfs(file))).toEqual([]);
  });

  test('the radio has its firmware', () => {
    const [model] = textsOf(nodeAt(treeOf(board, ALWAYS), ''), 'compatible');
    const files = ['bin', 'clm_blob', `${model}.txt`].map(
      (end) => `brcm/brcmfmac${radio}-sdio.${end}`,
    );
    expect(files.filter((file) => !kernel.hasFirmware(file))).toEqual([]);
  });
});

test('a Pi 4 without our DMA channels is found out', () => {
  const tree = treeOf('bcm2711-rpi-4-b', [...ALWAYS, SOUND_CARDS[0]]);
  nodeAt(tree, I2S).properties.delete('dmas');
  expect(faultsOf(tree)).toEqual([`${I2S} lacks DMA tx`, `${I2S} lacks DMA rx`]);
});

test.each([
  ['the headphone jack', 'vchiq:bcm2835-audio', 'snd_bcm2835'],
  ['the speed of the cores', 'platform:raspberrypi-cpufreq', 'raspberrypi_cpufreq'],
  ['the watchdog', 'platform:bcm2835-wdt', 'bcm2835_wdt'],
  ['the radio of a Pi 3', 'sdio:c00v02D0dA9A6', 'brcmfmac'],
  ["a Pi 4's USB", 'pci:v00001106d00003483sv00001106sd00003483bc0Csc03i30', 'xhci_pci'],
  ["a Pi 4's Ethernet PHY", `mdio:${(0x600d84a2).toString(2).padStart(32, '0')}`, 'broadcom'],
  ['USB audio and MIDI', 'usb:v1235p8211d0100dc00dsc00dp00ic01isc01ip00in00', 'snd_usb_audio'],
])('%s, which no tree names, has its driver', (_, alias, module) => {
  expect(kernel.moduleFor(alias)).toBe(module);
});
