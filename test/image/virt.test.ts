import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { flashCard, type Card } from './card.js';
import { Guest } from './guest.js';

const GADGET = '/sys/kernel/config/usb_gadget/nano';
const RIG = `format: 1
devices:
  nano: { profile: korg-nanokontrol2 }
  pad: { profile: gamepad }
chain:
  hall: { unit: barr }
mappings:
  - { from: nano.fader1, to: hall.mix, takeover: jump }
  - { from: pad.left-x, to: hall.width, takeover: jump }
`;

const ECHO_RIG = `format: 1
devices:
  daw: { midi: f_midi }
mappings:
  - { from: daw.notes, to: daw.notes }
`;
const UNSENT = /Mode .*\s+Buffer size +: 4096\s+Avail +: (?!4096)/;

/** The input, two units with a link each, and the link to the output. */
const SYNTHS = 6;

let card: Card;
let guest: Guest;

const valueOf = (name: string) =>
  expect.poll(async () => (await guest.ask('get', { name }))[0].value);
const stateOf = (device: string) =>
  expect.poll(async () => (await guest.ask('status')).devices[device]?.state);
const plugNano = (isIn: boolean) =>
  guest.run(`echo ${isIn ? 'dummy_udc.0' : ''} | sudo tee ${GADGET}/UDC`);
const sendMidi = (hex: string) =>
  guest.run(`amidi -p "$(amidi -l | awk '/f_midi/ { print $2 }')" -S '${hex}'`);
const makeNano = () =>
  guest.run(`sudo sh -ec 'modprobe -a dummy_hcd libcomposite usb_f_midi snd-usb-audio; mkdir ${GADGET}; cd ${GADGET}
    echo 0x1d6b >idVendor; echo 0x0104 >idProduct; mkdir strings/0x409 configs/c.1 functions/midi.usb0
    echo nanoKONTROL2 >strings/0x409/product; ln -s functions/midi.usb0 configs/c.1/'`);

beforeAll(async () => {
  card = flashCard();
  guest = new Guest(card);
  // As Notepad saves it, with one mistake.
  const settings = [
    'Hostname = stage-left',
    `ssh-key = ${guest.publicKey}`,
    'panel = reference-panel',
    'sound-card = Loopback',
    'wifi-nmae = x',
  ];
  card.put('tapehall.txt', Buffer.from(`\uFEFF${settings.join('\r\n')}`, 'utf16le'));
  await guest.boot();
});

afterAll(async () => {
  await guest?.cutPower();
  card?.remove();
});

test('SSH by key works, greets with the status, and by password does not', async () => {
  expect(await guest.run('hostname')).toBe('stage-left');
  expect((await guest.ssh('bash -lc true', '-tt')).stdout).toMatch(/page +space/);
  const refused = await guest.ssh('true', '-oControlPath=none', '-oPubkeyAuthentication=no');
  expect(refused.stderr).toContain('Permission denied (publickey).');
  expect(await guest.run('sudo cat /boot/firmware/tapehall-errors.txt')).toMatch(
    /:5: .*"wifi-name"/,
  );
});

test('the root is read-only, the data has grown, and nothing has failed or been left in', async () => {
  expect(await guest.run('findmnt -no OPTIONS /')).toMatch(/^ro,/);
  expect(Number(await guest.run('df -m --output=size /data | tail -1'))).toBeGreaterThan(2000);
  expect(await guest.run('systemctl --failed --no-legend')).toBe('');
  expect(await guest.run('uname -v')).toContain('PREEMPT_RT');
  expect(await guest.run('systemctl is-active avahi-daemon')).toBe('active');
  expect(
    (await guest.ssh('command -v sclang cc gcc Xorg; ls /etc/ssh/*key* /etc/apt/sources.list*/*'))
      .stdout,
  ).toBe('');
});

test('the box is ready with no card, and plays on an ALSA card that comes late', async () => {
  expect((await guest.ask('status')).faults).toEqual([
    expect.stringContaining('Waiting for the sound card'),
  ]);
  await guest.run(`cat >/data/tapehall/show/rig.yaml <<END\naudio: { period: 4096 }\n${RIG}END`);
  await guest.run('sudo modprobe snd-aloop');
  await expect
    .poll(async () => (await guest.ask('status')).audio)
    .toMatchObject({ state: 'running', card: 'Loopback', synths: SYNTHS });
  expect(await guest.run('cat /run/tapehall/jack.xruns')).toMatch(/^\d+$/);
  expect(await guest.run('ps -o user= -C jackd,scsynth | uniq')).toBe('tapehall');
  expect(await guest.run('ps -Lo cls= -C jackd,scsynth')).toContain('FF');
});

test('the sound card is pulled and put back, and the sound returns as it was', async () => {
  const plugCard = (how: string) =>
    guest.run(`echo snd_aloop.0 | sudo tee /sys/bus/platform/drivers/snd_aloop/${how}`);
  const audio = () => expect.poll(async () => (await guest.ask('status')).audio);
  await guest.ask('set', { name: 'hall.size', value: '0.25' });
  await plugCard('unbind');
  await audio().toMatchObject({ fault: expect.stringContaining('Waiting for the sound card') });
  await plugCard('bind');
  await audio().toMatchObject({ state: 'running', synths: SYNTHS });
  await valueOf('hall.size').toBe(0.25);
});

test('a USB MIDI controller moves a parameter, is unplugged, and is replugged', async () => {
  await makeNano();
  for (const [hex, value] of [
    ['7F', 1],
    ['00', 0],
  ]) {
    await plugNano(true);
    await stateOf('nano').toBe('connected');
    await sendMidi(`B0 00 ${hex}`);
    await valueOf('hall.mix').toBe(value);
    await plugNano(false);
    await stateOf('nano').toBe('missing');
  }
});

test('so does a gamepad', async () => {
  const script = readFileSync(join(import.meta.dirname, 'gamepad.py'), 'utf8');
  await guest.run(`sudo modprobe uinput; cat >/tmp/gamepad.py <<'END'\n${script}END`);
  for (const [position, value] of [
    [250, 0.75],
    [-500, 0],
  ]) {
    const pad = guest.follow('sudo python3 /tmp/gamepad.py');
    await stateOf('pad').toBe('connected');
    pad.input.write(`${position}\n`);
    await valueOf('hall.width').toBe(value);
    pad.input.end();
    await stateOf('pad').toBe('missing');
  }
});

test('a port whose far end does not listen leaves the rig at once, and its bytes wait', async () => {
  const setRig = (rig: string) =>
    guest.run(`cat >/data/tapehall/show/rig.yaml <<END\naudio: { period: 4096 }\n${rig}END`);
  const kernel = () => expect.poll(() => guest.run('cat /proc/asound/fmidi/midi0'));
  // The box is the gadget here, and the host's end is the laptop.
  await setRig(ECHO_RIG);
  await stateOf('nano').toBe(undefined);
  await plugNano(true);
  await stateOf('daw').toBe('connected');
  const laptop = `amidi -p "$(amidi -l | awk '/nanoKONTROL2/ { print $2 }')"`;
  // More than the gadget's own queue takes.
  await guest.run(`for note in $(seq 10 49); do ${laptop} -S "90 $note 7F 80 $note 00"; done`);
  await kernel().toMatch(UNSENT);
  await setRig('format: 1\n');
  await stateOf('daw').toBe(undefined);
  // A close that had slept until the kernel gave up would have dropped them.
  await kernel().toMatch(UNSENT);
  await guest.run(`${laptop} -d -t 5`);
  await kernel().toMatch(/Output 0\s+Tx bytes +: 240\s+Input 0/);
  await plugNano(false);
  await setRig(RIG);
  await stateOf('pad').toBe('missing');
});

test('what is learned over SSH survives a reboot', async () => {
  await plugNano(true);
  await stateOf('nano').toBe('connected');
  expect(await guest.run('tapehall devices')).toContain('{ profile: korg-nanokontrol2 }');
  const learning = guest.follow('tapehall learn hall.decay');
  await expect.poll(() => learning.output).toContain('Move a control');
  await sendMidi('B0 10 10 B0 10 20 B0 10 30');
  await learning.ended;
  expect(learning.output).toContain('mapped nano.knob1 -> hall.decay');

  const bootId = () =>
    guest.ssh('systemctl -q is-active tapehall && cat /proc/sys/kernel/random/boot_id');
  const before = (await bootId()).stdout;
  await guest.ssh('sudo systemctl reboot');
  await expect.poll(async () => [before, ''].includes((await bootId()).stdout)).toBe(false);
  await makeNano();
  await plugNano(true);
  await stateOf('nano').toBe('connected');
  await sendMidi('B0 10 00 B0 10 7F');
  await valueOf('hall.decay').toBe(60);
});

test('ten power cuts during saves lose none that was confirmed', async () => {
  // Straight to the socket, so that the box is always in the middle of a save.
  const saver = (cut: number) => `python3 -uc '
import itertools, json, socket
box = socket.socket(socket.AF_UNIX); box.connect("/data/tapehall/control.sock"); lines = box.makefile("rw")
for n in itertools.count():
    for call, args in [("set", {"name": "hall.damping", "value": str(1000 + n)}), ("presetSave", {"name": "cut${cut}-%d" % n})]:
        print(json.dumps({"call": call, "args": args}), file=lines, flush=True)
        assert "result" in json.loads(lines.readline())
    print("cut${cut}-%d" % n)'`;
  const confirmed: string[] = [];
  for (let cut = 0; cut < 10; cut++) {
    const saving = guest.follow(saver(cut));
    const saved = () => saving.output.match(/^cut\d-\d+(?=\n)/gm) ?? [];
    await expect.poll(() => saved().length, { interval: 7 }).toBeGreaterThan(2 + cut);
    await guest.cutPower();
    confirmed.push(...saved());
    await guest.boot();
  }
  const { presets } = await guest.json('check');
  for (const name of confirmed)
    expect(presets[name]['hall.damping']).toBe(1000 + Number(name.split('-')[1]));
  expect((await guest.ssh('tapehall check')).stderr).toBe('');
});

test('with the data partition beyond repair, it plays the factory show and says so', async () => {
  await guest.cutPower();
  card.sh('truncate -s 1728M card.img; truncate -s 4G card.img; rm known-hosts');
  await guest.boot();
  await expect
    .poll(() => guest.ask('status'))
    .toMatchObject({
      page: 'space',
      faults: expect.arrayContaining([expect.stringContaining('data partition damaged')]),
    });
});
