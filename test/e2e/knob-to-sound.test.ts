import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { peak, rms } from '../../bench/signal/basics.js';
import { encodeBundle } from '../../src/shared/osc.js';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';
import { DUMMY_AUDIO, runBox, startBox, tapehall } from '../support/box.js';
import { oscMessage, oscPeer, plugSerial } from '../support/ports.js';
import { freeUdpPort, isAlive } from '../support/processes.js';
import { startServers } from '../support/scsynth.js';
import { listen, minimodemReads, startRecording, strongestFrequency } from '../support/sound.js';

test('Cinematix and CC bytes on a pty change the page and the recorded sound', async () => {
  const serial = await plugSerial();
  const box = await startBox(`
${DUMMY_AUDIO}
devices: { wheels: { profile: cinematix-wheels, serial: ${serial.path} } }
chain: { modem: { unit: kcs, idle: on, level: 0.4 }, hall: { unit: barr, mix: 0 } }
mappings: [{ from: wheels.cc20, to: page.next }]
pages:
  pitch: [{ from: wheels.wheel1, to: modem.one, range: [500 Hz, 1 kHz] }]
  level: [{ from: wheels.wheel1, to: modem.level, range: [0.1, 0.8], takeover: jump }]
`);
  const heard = async () => {
    const { left } = await listen(box);
    return [Math.round(strongestFrequency(left) / 10) * 10, Number(peak(left).toFixed(2))];
  };
  await expect.poll(heard).toEqual([2400, 0.4]);
  serial.write(0x90, 0x70, 0xf8, 127);
  await expect.poll(heard).toEqual([1000, 0.4]);
  serial.write(0xb0, 20, 127, 20, 0, 0x90, 0, 0);
  await expect.poll(heard).toEqual([1000, 0.1]);

  const { page, audio } = await box.status();
  expect(page).toBe('level');
  expect(await box.daemon.stop()).toBe(0);
  expect([audio.pid, audio.jackPid].map(isAlive)).toEqual([false, false]);
});

test('minimodem reads what the running box sends', async () => {
  const box = await startBox(`${DUMMY_AUDIO}\nchain: { modem: { unit: kcs, loop: on } }`);
  expect(await box.json('kcs', 'send', 'HELLO', 'STAGE')).toEqual({ unit: 'modem', bytes: 11 });
  const heard = async () => minimodemReads(await (await startRecording(box, 2)).finished());
  await expect.poll(async () => String(await heard())).toContain('HELLO STAGE');
});

test('the example is audible with nothing plugged in, and says that there is no card', async () => {
  const box = await runBox(join(PACKAGE_ROOT, 'examples', 'first-sound'));
  expect(rms((await listen(box)).left)).toBeGreaterThan(0.02);
  const { audio } = await box.status();
  expect(box.daemon.stderr.includes('dummy driver')).toBe(audio.driver === 'dummy');
});

test('attaches to a running scsynth, and leaves it running and empty', async () => {
  const { connection, synths } = await startServers();
  const box = await startBox(`audio: { server: "127.0.0.1:${connection.endpoint.port}" }`);
  expect(await synths()).toBeGreaterThan(0);
  await box.daemon.stop();
  await expect.poll(synths).toBe(0);
});

test('OSC, get, set, page and monitor', async () => {
  const [port, peer] = [await freeUdpPort(), await oscPeer()];
  const box = await startBox(`
audio: none
devices: { pad: { osc: { listen: ${port} } } }
chain: { hall: { unit: barr } }
pages: { a: [{ from: "pad./xy#2", to: hall.mix }], b: [] }
`);
  expect(statSync(join(box.home, 'control.sock')).mode & 0o777).toBe(0o660);
  const monitor = box.follow('monitor');
  peer.sendPacket(port, Buffer.from('garbage'));
  const sendAndLook = () => {
    peer.sendPacket(port, encodeBundle([oscMessage('/xy', 0, 0.75)]));
    return monitor.events();
  };
  await expect
    .poll(sendAndLook)
    .toContainEqual(expect.objectContaining({ device: 'pad', element: '/xy#2', value: 0.75 }));

  expect((await box.cli('set', 'master.gain', '-6')).code).toBe(0);
  expect((await box.cli('set', 'hall.decay', '500', 'ms')).stdout).toContain('500 ms');
  expect(await box.json('get')).toMatchObject({
    'hall.mix': 0.75,
    'hall.decay': 0.5,
    'master.gain': -6,
  });
  expect((await box.json('page', 'b')).page).toBe('b');
  expect(await box.cli('set', 'hall.decya', '1')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean "decay"?'),
  });
  expect((await box.cli('run', box.rigFile)).stderr).toContain('already running');
});

test.each([
  [['status'], 1, /No box is running/],
  [['check', 'nowhere.yaml'], 1, /nowhere.yaml: There is no such file/],
  [['chek'], 2, /Did you mean check/],
  [['render', 'rig.yaml'], 2, /--out/],
])('%j exits with %i and no stack trace', async (args, code, message) => {
  const result = await tapehall(args);
  expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});
