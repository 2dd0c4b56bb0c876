import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { cached, MIRROR, run, SUITE } from './steps.js';

const QEMU = 'qemu-system-aarch64';

function hasPi4(): boolean {
  const { stdout, status } = spawnSync(QEMU, ['-M', 'help'], { encoding: 'utf8' });
  return status === 0 && /^raspi4b /m.test(stdout);
}

/** The command for a QEMU that has a Pi 4: this machine's, or else one unpacked into the cache. */
export function qemuWithPi4(): [program: string, ...args: string[]] {
  if (hasPi4()) return [QEMU];
  const root = cached('qemu', SUITE, (path) => {
    const only = ['--variant=extract', '--include=qemu-system-arm', '--format=directory'];
    run('mmdebstrap', [...only, SUITE, path, ...MIRROR]);
  });
  // It needs a newer C library than this machine has, so it runs under its own loader.
  const triplet = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;
  const libraries = join(root, 'usr', 'lib', triplet);
  const loader = readdirSync(libraries).find((name) => name.startsWith('ld-linux'));
  if (!loader) throw new Error(`${root} is incomplete. Delete it, and try again.`);
  return [
    'env',
    `QEMU_MODULE_DIR=${join(libraries, 'qemu')}`,
    ...[join(libraries, loader), '--library-path', libraries],
    join(root, 'usr', 'bin', QEMU),
  ];
}
