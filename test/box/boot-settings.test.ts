import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applySettings } from '../../src/box/api/system.js';
import { tempFolder, type Files } from '../support/files.js';

const KEY = `ssh-ed25519 AAAA${'C3NzaC1lZDI1NTE5'.repeat(4)} me@laptop`;
const DEBIAN = { 'overlays/tapehall-uart.dtbo': '', 'overlays/tapehall-hifiberry-dac.dtbo': '' };
const TEXT = `# Größe\nhostname = Stage\nssh-key = ${KEY}\nwifi-name = IEEE\nwifi-password = password\n`;

function apply(files: Files) {
  const out = tempFolder();
  applySettings(tempFolder({ ...DEBIAN, ...files }), out);
  return (name: string) =>
    existsSync(join(out, name)) ? readFileSync(join(out, name), 'utf8') : undefined;
}

test.each([
  ['plainly', 'tapehall.txt', TEXT],
  [
    'by Notepad as Unicode',
    'TAPEHALL.TXT',
    Buffer.from(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le'),
  ],
  ['by an old Notepad', 'tapehall.txt.txt', Buffer.from(TEXT, 'latin1')],
  [
    'by TextEdit',
    'tapehall.txt',
    TEXT.replace('= IEEE', '= “IEEE”').replace('wifi-name', 'WiFi name').replaceAll('\n', '\r'),
  ],
])('reads the file as saved %s', (_, name, content) => {
  const read = apply({ [name]: content });
  expect([read('tapehall-errors.txt'), read('hostname'), read('authorized_keys')]).toEqual([
    undefined,
    'stage',
    `${KEY}\n`,
  ]);
  // The test vector of IEEE 802.11i.
  expect(read('wpa_supplicant.conf')).toMatch(
    /ssid=49454545\n[^]*psk=f42c6fc52df0ebef9ebb4b90b38a5f90/,
  );
});

test('a mistake costs only its own line, and never shows a password', () => {
  const read = apply({
    'tapehall.txt':
      'hostname = a; reboot\nwifi-password = short\npanel = refrence-panel\nsound-card = hifiberry-dac',
  });
  expect(read('tapehall-errors.txt')).toMatch(
    /:1: .* cannot be the hostname[^]*:2: This cannot[^]*:3: .*"reference-panel"/,
  );
  expect(read('hostname')).toBeUndefined();
  expect(read('tapehall-hardware.txt')).toContain('dtoverlay=tapehall-hifiberry-dac');
});

test('rich text is named as the cause', () => {
  expect(apply({ 'tapehall.rtf': '{\\rtf1 hostname = x}' })('tapehall-errors.txt')).toContain(
    'rich text',
  );
});
