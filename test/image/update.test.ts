import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { flashCard, type Card } from './card.js';
import { Guest } from './guest.js';
import { Neighbour } from './neighbour.js';
import { PATIENCE, runPlaybook } from './playbook.js';
import { changedRelease, firstRelease } from './releases.js';

/** An image of the first release, whose initramfs and packages no update replaces. */
const FIRST_IMAGE = process.env.TAPEHALL_FIRST_IMAGE;
/** The machine's id is new at each boot. On that image, systemd also marks a root that it finds writable. */
const SYSTEMDS_OWN = `! -name machine-id ${FIRST_IMAGE ? '! -name .updated' : ''}`;
const TOP = '/opt/tapehall';
const RIG =
  'format: 1\naudio: { rate: 22050, period: 4096 }\nchain:\n  hall: { unit: barr, mix: 25% }\n';
const LOADS_CARD = '/etc/modules-load.d/loopback.conf';
/** A release with this adds, changes and drops files, in the root and among the overlays. */
const OTHER_FILES = `cd deploy; echo added | tee box/etc/added >overlays/tapehall-added.dtbo
  rm box/etc/profile.d/tapehall.sh overlays/tapehall-i2c.dtbo overlays/tapehall-uart.dtbo
  echo changed >overlays/tapehall-uart.dtbo; cd ..`;

let card: Card;
let guest: Guest;

/** With a new file, since the copies of a release share theirs. */
const script = (file: string, body: string) =>
  `rm ${file}; printf "#!/bin/sh\\n${body}\\n" >${file}; chmod +x ${file}`;
const current = () => guest.run(`readlink ${TOP}/current`);
const bootId = () => guest.run('cat /proc/sys/kernel/random/boot_id');
const writeRoot = (commands: string) =>
  guest.run(`sudo sh -ec 'mount -o remount,rw /; ${commands}; cd /; mount -o remount,ro /'`);

/** All that an update may touch. */
const system = async () =>
  (
    await guest.run(`readlink ${TOP}/current; sudo find /etc /usr/local /boot/firmware -size -200k \\
      ${SYSTEMDS_OWN} '(' -type f -exec cksum {} + -o -type l -printf '%p -> %l\\n' ')' | sort`)
  ).split('\n');

async function plugCard() {
  await writeRoot(`echo snd-aloop >${LOADS_CARD}; modprobe snd-aloop`);
}

async function pullCard() {
  await writeRoot(`rm ${LOADS_CARD}; echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/unbind`);
  await guest.until('sudo modprobe -r snd-aloop');
}

/** Debian keeps overlays of its own beside ours. */
async function expectOverlaysOfCurrent() {
  const oursIn = (folder: string) => guest.run(`sudo sh -c 'cd ${folder}; cksum tapehall-*.dtbo'`);
  expect(await oursIn('/boot/firmware/overlays')).toBe(
    await oursIn(`${TOP}/current/deploy/overlays`),
  );
}

async function expectToPlay() {
  await guest.until('systemctl is-active tapehall');
  await expect
    .poll(async () => (await guest.ask('status')).audio)
    .toMatchObject({ state: 'running', card: 'Loopback' });
  expect((await guest.ask('get', { name: 'hall.mix' }))[0].value).toBe(0.25);
  expect(
    await guest.run('findmnt -no VFS-OPTIONS /; findmnt -no VFS-OPTIONS /boot/firmware'),
  ).toMatch(/^ro,.*\nro,/);
}

/** Resolves to the command that activates it. Sending each by the playbook would take minutes. */
async function copyOfCurrent(name: string, change: string, patience = PATIENCE) {
  const folder = `${TOP}/releases/${name}`;
  await writeRoot(`cp -al ${TOP}/current/. ${folder}; cd ${folder}; ${change}`);
  return `sudo ${folder}/deploy/bin/activate ${patience}`;
}

async function expectRefusal(change: string, reason: RegExp, patience?: number) {
  const [before, boot] = [await system(), await bootId()];
  const { code, stderr } = await guest.ssh(await copyOfCurrent('broken', change, patience));
  expect(stderr).toContain('the box is back on');
  expect(stderr).toMatch(reason);
  expect(code).toBe(1);
  expect(await system()).toEqual(before);
  expect(await bootId()).toBe(boot);
}

beforeAll(async () => {
  card = flashCard(FIRST_IMAGE);
  guest = new Guest(card);
  const settings = `ssh-key = ${guest.publicKey}\npanel = reference-panel\nsound-card = Loopback\n`;
  card.put('tapehall.txt', Buffer.from(settings));
  await guest.boot();
  await guest.run(`cat >/data/tapehall/show/rig.yaml <<END\n${RIG}END`);
  await plugCard();
  await guest.until(`tapehall status --json | grep -F '"audio":{"state":"running"'`);
});

afterAll(async () => {
  await guest?.cutPower();
  card?.remove();
});

describe('with the first release', () => {
  test.skipIf(FIRST_IMAGE)('the playbook takes a box back to it', async () => {
    const output = await runPlaybook(guest, { release_archive: firstRelease(card) });
    expect(output).toMatch(/changed=[1-9].* failed=0/);
    expect(await guest.run(`ls ${TOP}/current/deploy`)).not.toContain('update');
    await expectOverlaysOfCurrent();
    await expectToPlay();
  });

  test('an update with a broken bin/data fails its boot, and every file is as it was', async () => {
    const before = await system();
    const change = `${OTHER_FILES}; ${script('deploy/bin/data', 'exit 1')}`;
    const output = await runPlaybook(guest, {
      release_archive: changedRelease(card, 'broken', change),
    });
    expect(output).toMatch(/the box is back on[^]*tapehall-data.service has failed[^]*failed=1/);
    expect(await system()).toEqual(before);
    await expectToPlay();
  });

  test('a box with no sound card and a package too few gets the new overlays, once', async () => {
    await writeRoot('dpkg --remove i2c-tools');
    await pullCard();
    const boot = await bootId();
    expect(await runPlaybook(guest)).toMatch(/lacks .*i2c-tools[^]*changed=[1-9].* failed=0/);
    expect(await bootId()).not.toBe(boot);
    await guest.run(`test -d ${TOP}/current/deploy/update`);
    await expectOverlaysOfCurrent();
    expect(await guest.run('cat /proc/asound/cards; systemctl --failed --no-legend')).toBe(
      '--- no soundcards ---',
    );

    const before = await system();
    expect(await runPlaybook(guest)).toMatch(/changed=0 .* failed=0/);
    expect(await system()).toEqual(before);
    await plugCard();
    await expectToPlay();
  });
});

test.each([
  // It waits for a card like a sound one, and fails only when it has one.
  ['bin/jack', 'sed -i "s/exec jackd/exec jakcd/" deploy/bin/jack', /jakcd[^]*rehearsal/],
  ['bin/scsynth', script('deploy/bin/scsynth', 'exit 1'), /scsynth.service keeps ending/],
])('with no sound card, a broken %s rolls back', async (_, change, reason) => {
  await pullCard();
  await expectRefusal(change, reason, 100);
  await plugCard();
  await expectToPlay();
});

test.each([
  ['bin/jack', script('deploy/bin/jack', 'exit 1'), /\.service keeps ending/],
  [
    'bin/settings',
    `${OTHER_FILES}; ${script('deploy/bin/settings', 'exit 1')}`,
    /settings.service has failed/,
  ],
  ['bin/host-key', script('deploy/bin/host-key', 'exit 0'), /host-key makes no key/],
  [
    'daemon',
    'sed -i "1a if (process.argv[2] === \\"run\\") throw 1;" bin/tapehall.js',
    /tapehall.service keeps ending/,
  ],
])('a broken %s rolls back', async (_, change, reason) => {
  await expectRefusal(change, reason);
  await expectToPlay();
});

test('an update whose connection drops goes on, needs no restart, and keeps one old release', async () => {
  const [old, boot] = [await current(), await bootId()];
  const activate = await copyOfCurrent('next', 'touch next');
  // The session is killed on the box as soon as the trial is armed.
  const dropped = `${activate} & until [ -e ${TOP}/trial ]; do sleep 0.2; done; kill -KILL $PPID; wait`;
  expect((await guest.ssh(dropped, '-tt', '-oControlPath=none')).code).toBe(255);
  await guest.until(`test ! -e ${TOP}/trial && ! systemctl -q is-active tapehall-trial`);
  expect(await current()).toBe(`${TOP}/releases/next`);
  expect(await guest.run(`ls -d ${TOP}/releases/*`)).toBe(`${old}\n${TOP}/releases/next`);
  expect(await bootId()).toBe(boot);
  await expectToPlay();
});

test('after a power cut in the middle, the box goes back from a release that cannot even boot', async () => {
  const before = await system();
  const broken = ['bin/data', 'bin/host-key', 'update/guard'].map((file) =>
    script(`deploy/${file}`, 'sleep 9999'),
  );
  guest.follow(await copyOfCurrent('cut', [OTHER_FILES, ...broken].join('; ')));
  await guest.until('pgrep -xf "sleep 9999"');
  expect(await current()).toBe(`${TOP}/releases/cut`);
  await guest.cutPower();
  await guest.boot();
  expect(await guest.run(`cat ${TOP}/last-trial/verdict`)).toContain('lost power');
  expect(await system()).toEqual(before);
  await expectToPlay();
});

test.runIf(FIRST_IMAGE)(
  'a card of the first release has a hotspot once it is updated',
  async () => {
    await guest.run(`sudo sh -ec 'mount -o remount,rw /boot/firmware
    echo "hotspot-password = two words" >>/boot/firmware/tapehall.txt; mount -o remount,ro /boot/firmware'`);
    await guest.cutPower();
    await guest.boot();
    await expectToPlay();
    await guest.run('sudo modprobe mac80211_hwsim && sudo udevadm settle');
    const laptop = new Neighbour(guest, 'laptop');
    await laptop.take('wlan1');
    await laptop.join('tapehall', 'two words');
    await expect.poll(laptop.addresses).toContain('10.73.1.');
    expect(await guest.run('systemctl --failed --no-legend')).toBe('');
  },
);
