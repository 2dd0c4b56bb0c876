import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { flashCard, type Card } from './card.js';
import { Guest } from './guest.js';
import { runPlaybook } from './playbook.js';
import { PASSWORD, USER, writeRaspberryPiOs } from './raspberry-pi-os.js';

let card: Card;
let guest: Guest;

const bootId = () => guest.run('cat /proc/sys/kernel/random/boot_id');
const play = () => runPlaybook(guest, { ansible_become_password: PASSWORD });

// Only root can read the base system.
describe.runIf(process.getuid?.() === 0)('on a stand-in for Raspberry Pi OS', () => {
  beforeAll(async () => {
    card = flashCard();
    guest = new Guest(card, USER);
    writeRaspberryPiOs(card, guest.publicKey);
    await guest.powerOn();
    await guest.until('true');
  });

  afterAll(async () => {
    await guest?.cutPower();
    card?.remove();
  });

  test("without sudo's password, the playbook says how to give it", async () => {
    expect(await runPlaybook(guest)).toMatch(
      /again with --ask-become-pass[^]*changed=0 .* failed=1/,
    );
  });

  test('the first run restarts the Pi, and ends with a box that plays', async () => {
    const boot = await bootId();
    const output = await play();
    expect(output).toMatch(/unreachable=0 +failed=0/);
    expect(output).not.toContain('Say why it is silent');
    expect(await bootId()).not.toBe(boot);
    await expect
      .poll(async () => (await guest.ask('status')).audio)
      .toMatchObject({ state: 'running', card: 'Loopback' });

    const read = (name: string) => guest.run(`cat /boot/firmware/${name}`);
    expect(await read('config.txt')).toMatch(/\[all]\ninclude tapehall-hardware.txt/);
    expect(await read('cmdline.txt')).toMatch(/^console=tty1 root=/);
    expect(await read('tapehall-hardware.txt')).toContain('dtoverlay=disable-bt');
    expect(await guest.run('ls /boot/firmware/overlays')).not.toContain('tapehall');
  });

  test('the second run changes nothing', async () => {
    const running = () => guest.run('systemctl show -P InvocationID tapehall');
    const before = await running();
    expect(await play()).toMatch(/changed=0 .*unreachable=0 +failed=0/);
    expect(await running()).toBe(before);
  });
});
