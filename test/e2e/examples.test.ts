import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { peak, rms } from '../../bench/signal/basics.js';
import { readStereo } from '../../bench/signal/wav.js';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';
import { tapehall } from '../support/box.js';
import { tempFolder } from '../support/files.js';
import { between, sine, wavOf } from '../support/sound.js';
import { midiFile } from '../support/units.js';

test.each(['first-sound', 'pedal', 'cut-up', 'listener', 'glass'])(
  '%s sounds on after its input, and stays below the limiter',
  async (name) => {
    const show = tempFolder();
    cpSync(join(PACKAGE_ROOT, 'examples', name), show, { recursive: true });
    const chord = midiFile([
      [0, '+60'],
      [0, '+67'],
      [1, '-60'],
      [1, '-67'],
    ]);
    const hasKeys = /^ +keys:/m.test(readFileSync(join(show, 'rig.yaml'), 'utf8'));
    const input = hasKeys
      ? ['--midi', `keys=${chord}`]
      : ['--in', await wavOf([sine(523, 1, 0.3)])];
    const out = join(show, 'out.wav');
    const { stderr, code } = await tapehall([
      'render',
      show,
      ...input,
      '--out',
      out,
      '--tail',
      '1',
    ]);
    expect(code, stderr).toBe(0);
    const { right } = await readStereo(out);
    expect(rms(between(right, 1, 1.3))).toBeGreaterThan(0.003);
    expect(peak(right)).toBeLessThan(0.98);
  },
);
