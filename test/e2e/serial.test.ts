import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startBox } from '../support/box.js';
import { tempFolder } from '../support/files.js';
import { plugSerial } from '../support/ports.js';

test('a serial port may come late, go, and come back', async () => {
  const path = join(tempFolder(), 'tty');
  const box = await startBox(`
audio: none
devices: { keys: { serial: ${path} } }
mappings: [{ from: keys.cc7, to: master.gain, range: [-60, 0] }]`);
  const keys = async () => (await box.status()).devices.keys;
  for (const [raw, gain] of [
    [0, -60],
    [127, 0],
  ]) {
    await expect.poll(keys).toMatchObject({ state: 'missing', reason: 'absent' });
    const serial = await plugSerial(path);
    await expect.poll(keys).toMatchObject({ state: 'connected' });
    serial.write(0xb0, 7, raw);
    await expect.poll(() => box.get('master.gain')).toBe(gain);
    await serial.unplug();
  }
});
