import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inProject } from '../../scripts/image/steps.js';
import { tempFolder } from '../support/files.js';

test("the firmware's flags are passed on, until it answers with something else", () => {
  const { stdout, stderr } = spawnSync(
    'python3',
    [
      inProject('test/image/vchiq.py'),
      inProject('deploy/power/watch_supply.py'),
      join(tempFolder(), 'throttled'),
      ...['throttled=0x0', 'throttled=0x50005', 'error=1'],
    ],
    { encoding: 'utf8' },
  );
  expect(stderr).toMatch(/^The firmware answered 'error=1.*not watched/);
  expect(stdout).toBe('0x0\n0x50005\n');
});
