import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'yaml';
import { cached, hashOf, inProject, MIRROR, run, SUITE } from './steps.js';

const BINFMT = '/proc/sys/fs/binfmt_misc';
const LEFT_OUT = [
  ...['doc', 'man', 'info', 'locale'].map((folder) => `/usr/share/${folder}/*`),
  // Not `media`: USB audio and MIDI depend on it.
  ...['gpu', 'infiniband', 'iio', 'net/can', 'net/dsa'].map(
    (drivers) => `/usr/lib/modules/*/kernel/drivers/${drivers}/*`,
  ),
];

/** Lets this machine run arm64 programs. */
export function enableEmulation(): void {
  if (process.arch === 'arm64') return;
  if (!existsSync(`${BINFMT}/register`)) run('mount', ['-t', 'binfmt_misc', 'binfmt_misc', BINFMT]);
  if (existsSync(`${BINFMT}/qemu-aarch64`)) return;
  const rule = /^:.*/m.exec(readFileSync('/usr/lib/binfmt.d/qemu-aarch64.conf', 'utf8'))?.[0];
  writeFileSync(`${BINFMT}/register`, rule ?? '');
}

function packagesOf(role: string): string[] {
  const text = readFileSync(inProject('ansible', 'roles', role, 'defaults', 'main.yml'), 'utf8');
  return (parse(text) as Record<string, string[] | undefined>)[`${role}_packages`] ?? [];
}

/** Debian with the roles' packages already in it, since installing them is the slow part. */
export function baseSystem(): string {
  const args = [
    ...['--arch=arm64', '--variant=apt', '--mode=root', '--format=directory'],
    '--components=main,non-free-firmware',
    `--include=${['base', 'image'].flatMap(packagesOf).join(',')}`,
    ...LEFT_OUT.map((path) => `--dpkgopt=path-exclude=${path}`),
    '--dpkgopt=path-include=/usr/share/doc/*/copyright',
    '--setup-hook=mkdir -p "$1/boot/firmware"',
  ];
  return cached('base', hashOf([], args.join()), (path) => {
    // The initramfs is built once, by the playbook.
    run('mmdebstrap', [...args, SUITE, path, ...MIRROR], { env: { ...process.env, INITRD: 'No' } });
  });
}
