import { spawn } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { flashCard, type Card } from './card.js';

const BOARDS = [
  'bcm2837-rpi-3-b',
  'bcm2837-rpi-3-b-plus',
  'bcm2837-rpi-3-a-plus',
  'bcm2837-rpi-zero-2-w',
  'bcm2711-rpi-4-b',
];

let card: Card;
beforeAll(() => void (card = flashCard()));
afterAll(() => card?.remove());

test.each(BOARDS)('our overlays apply to %s', (board) => {
  for (const sound of ['hifiberry-dac', 'fe-pi-audio']) {
    const overlays = ['uart', 'i2c', sound].map((name) => `boot/overlays/tapehall-${name}.dtbo`);
    card.sh(`fdtoverlay -i boot/${board}.dtb -o merged.dtb ${overlays.join(' ')}`);
    const statusOf = (label: string) =>
      card.sh(`fdtget merged.dtb "$(fdtget merged.dtb /__symbols__ ${label})" status`).trim();
    expect(['uart0', 'i2c1', 'i2s', 'uart1', 'bt'].map(statusOf).join()).toBe(
      'okay,okay,okay,disabled,disabled',
    );
    expect(card.sh('fdtget merged.dtb /sound compatible')).toBe('simple-audio-card\n');
  }
  expect(card.sh('cat boot/config.txt boot/tapehall-hardware.txt')).toMatch(
    /include tapehall-hardware[^]*tapehall-uart/,
  );
});

test('on a Pi 3, the first boot completes, onoff finds the pins, and the I2C bus opens', async () => {
  // The mini UART is put back for our console, without the pins that MIDI has taken.
  card.sh(`fdtoverlay -i boot/bcm2837-rpi-3-b.dtb -o pi.dtb boot/overlays/tapehall-i2c.dtbo boot/overlays/tapehall-uart.dtbo
    mini=$(fdtget pi.dtb /__symbols__ uart1)
    fdtput -ts pi.dtb "$mini" status okay && fdtput -d pi.dtb "$mini" pinctrl-0 pinctrl-names`);
  const args =
    '-M raspi3b -display none -nic none -serial null -serial stdio -kernel kernel -initrd initrd -dtb pi.dtb -drive file=card.img,format=raw,if=sd';
  // QEMU resets the machine as soon as the watchdog is touched, and has no clock to follow.
  const extra =
    'console=ttyS1 quiet systemd.debug_shell=ttyS1 systemd.mask=serial-getty@ttyS1.service systemd.watchdog_sec=0 modprobe.blacklist=bcm2835_wdt';
  const qemu = spawn(
    'qemu-system-aarch64',
    [...args.split(' '), '-append', `${card.cmdline} ${extra}`],
    { cwd: card.folder },
  );
  onTestFinished(() => void qemu.kill('SIGKILL'));
  let output = '';
  qemu.stdout.on('data', (text) => (output += text));
  qemu.stdout.pipe(createWriteStream(join(card.folder, 'console.log')));
  const shell = async (command: string) => {
    output = '';
    // Slowly, since the mini UART holds eight letters.
    for (const letter of `${command}; echo END$?\n`) {
      qemu.stdin.write(letter);
      await new Promise((resolve) => setTimeout(resolve, 15));
    }
    await expect.poll(() => output).toMatch(/END\d/);
    return output;
  };
  await expect.poll(() => output).toContain('# ');
  await expect.poll(() => shell('sleep 5; systemctl is-active tapehall')).toContain('END0');
  expect(await shell('df -m /data')).toMatch(/mmcblk\dp3 +2\d{3} /);
  await shell('cp /opt/tapehall/current/examples/pedal/rig.yaml /data/tapehall/show');
  const devices = async () =>
    JSON.parse(/{"pid.*}/.exec(await shell('tapehall status --json'))![0]).devices;
  await expect.poll(devices).toMatchObject({
    din: { state: 'connected' },
    front: {
      parts: {
        gpio: { state: 'connected' },
        oled: { detail: expect.stringContaining('No chip answers at 0x3c') },
      },
    },
  });
  expect(await shell('cat /sys/class/gpio/gpio529/edge')).toContain('both');
});
