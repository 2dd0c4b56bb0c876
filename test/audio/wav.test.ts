import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readWavHeader, wavHeader } from '../../src/audio/wav/header.js';
import { readSamples } from '../../src/audio/wav/samples.js';
import { UserError } from '../../src/shared/errors.js';
import { tempFolder } from '../support/files.js';
import { damaged } from '../support/damage.js';

test('a damaged WAV is read within its own length, or refused in our own words', async () => {
  const whole = Buffer.concat([
    wavHeader({ rate: 8000, channels: 2, bits: 24, isFloat: false }, 20),
    Buffer.alloc(120, 7),
  ]);
  const file = join(tempFolder(), 'damaged.wav');
  await fc.assert(
    fc.asyncProperty(damaged(whole), async (bytes) => {
      writeFileSync(file, bytes);
      const layout = await readWavHeader(file).catch((error) => error);
      if (layout instanceof Error) {
        expect([layout instanceof UserError, layout.message]).toEqual([
          true,
          expect.stringContaining('WAV'),
        ]);
        return;
      }
      let frames = 0;
      for await (const [left] of readSamples(file, layout)) frames += left.length;
      expect(frames).toBe(layout.frames);
      expect(frames * layout.channels).toBeLessThanOrEqual(bytes.length);
    }),
  );
});
