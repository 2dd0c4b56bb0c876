import { chmodSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { applySettings } from '../../src/jobs/boot/settings.js';
import { call, follow } from '../../src/protocol/client.js';
import { entriesIn, keyOf } from '../support/air.js';
import { COMMAND, DUMMY_AUDIO, startBox, tapehall } from '../support/box.js';
import { earOn } from '../support/ear.js';
import { tempFolder } from '../support/files.js';
import { plugSerial } from '../support/ports.js';
import { launch } from '../support/processes.js';

/** A radio that becomes whatever it is told to. */
const PROGRAMS = {
  systemctl: 'echo $$ >"$TAPEHALL_ROOT/sys/class/net/wlan0/carrier_changes"',
  wpa_cli: `echo wpa_state=COMPLETED
    grep -qx mode=2 "$TAPEHALL_ROOT/run/tapehall-wifi/wpa_supplicant.conf" && echo mode=AP || echo ssid=Home`,
};

function makeSystem(): string {
  const root = tempFolder({
    'boot/overlays/tapehall-uart.dtbo': '',
    'boot/tapehall.txt': 'wifi-name = Home\nwifi-password = none\nhotspot-password = stage words',
    'sys/class/net/wlan0/carrier': '1',
    ...Object.fromEntries(
      Object.entries(PROGRAMS).map(([name, script]) => [`bin/${name}`, `#!/bin/sh\n${script}\n`]),
    ),
  });
  for (const name of Object.keys(PROGRAMS)) chmodSync(join(root, 'bin', name), 0o755);
  applySettings(join(root, 'boot'), join(root, 'run/tapehall-settings'));
  mkdirSync(join(root, 'run/tapehall-wifi'));
  vi.stubEnv('TAPEHALL_ROOT', root);
  onTestFinished(() => void vi.unstubAllEnvs());
  return root;
}

test('a button turns the hotspot on and off, the display and status say so, and the box plays on', async () => {
  const root = makeSystem();
  const keys = await plugSerial();
  const box = await startBox(`${DUMMY_AUDIO}
devices: { keys: { serial: ${keys.path} } }
chain: { tone: { unit: kcs, idle: on, level: 0.5 } }
mappings: [{ from: keys.note36, to: box.hotspot }]`);
  const press = () => keys.write(0x90, 36, 127, 0x80, 36, 0);
  const ear = await earOn(box);
  let screen = '';
  void follow('view', {}, (view) => void (screen = view.screen?.text ?? screen));
  press();
  await expect.poll(() => screen).toContain('Only a box');

  const env = { PATH: `${join(root, 'bin')}:${process.env.PATH}` };
  launch(COMMAND, ['system', 'wifi'], { env });
  await expect.poll(async () => (await call('status', {})).hotspot?.state).toBe('off');
  press();
  await expect.poll(() => screen).toContain('Hotspot on: tapehall 10.73.1.1');
  expect((await box.cli('status')).stdout).toMatch(/hotspot +on: tapehall, at 10.73.1.1/);
  const running = () =>
    entriesIn(readFileSync(join(root, 'run/tapehall-wifi/wpa_supplicant.conf'), 'utf8'));
  expect(running()).toMatchObject([{ mode: '2', psk: keyOf('tapehall', 'stage words') }]);

  press();
  await expect.poll(() => screen).toContain('Hotspot off');
  expect((await tapehall(['wifi', 'list'])).stdout).toMatch(/network +Home\nhotspot +off, until/);
  expect(await tapehall(['wifi', 'join', 'Venue'], { input: '\n' })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('add --open'),
  });
  expect(running()).toMatchObject([{ name: 'Home' }]);
  expect(await tapehall(['wifi', 'forget', 'Home'])).toMatchObject({
    stdout: expect.stringMatching(/^Forgot "Home"[^]*No network is known/),
    stderr: expect.stringMatching(
      /cut off[^]*"tapehall" comes on in 30 seconds, with the box at 10.73.1.1/,
    ),
  });
  await expect.poll(ear).toBeCloseTo(0.5, 1);
});
