// Builds the card image; with `release`, only the archive that the playbook installs.
import { messageOf } from '../../src/shared/errors.js';
import { baseSystem, enableEmulation } from './base.js';
import { assemble, compress, configuredSystem } from './card.js';
import { buildRelease, RELEASE } from './release.js';
import { say } from './steps.js';

try {
  const isRelease = process.argv[2] === 'release';
  if (!isRelease && process.getuid?.() !== 0)
    throw new Error('it needs root, for the chroot: use sudo');
  buildRelease();
  if (isRelease) say(RELEASE);
  else {
    enableEmulation();
    assemble(configuredSystem(baseSystem()));
    await compress();
  }
} catch (error) {
  say(messageOf(error));
  process.exitCode = 1;
}
