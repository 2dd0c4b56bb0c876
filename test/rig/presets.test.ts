import { expect, test } from 'vitest';
import { Presets } from '../../src/rig/presets.js';
import { tempFolder } from '../support/files.js';

test('a preset just saved is the same as one read from its file', async () => {
  const folder = tempFolder();
  const [saver, reader] = [new Presets([folder]), new Presets([folder])];
  await saver.save('dusk', { 'hall.mix': 0.25, 'hall.predelay': '1/8.', 'hall.size': 1e-7 });
  await reader.refresh();
  expect(reader.get('dusk').values).toHaveLength(3);
  expect(reader.get('dusk')).toMatchObject(saver.get('dusk'));
});
