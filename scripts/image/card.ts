import { createHash } from 'node:crypto';
import { createReadStream, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { RELEASE } from './release.js';
import { CACHE, cached, hashOf, inProject, OUT, run, say } from './steps.js';

export const IMAGE = join(OUT, 'tapehall.img');

/** Where each partition starts and how large it is, in MiB. The data grows to fill the card. */
const [BOOT, ROOT, DATA] = [
  { start: 4, size: 188 },
  { start: 192, size: 1536 },
  { start: 1728, size: 64 },
];
const MIB = 1 << 20;

/** All that would be the same on every card, or that tells of the build machine. */
const TRACES =
  `etc/ssh/ssh_host_* etc/apt/sources.list etc/apt/sources.list.d/* etc/apt/apt.conf.d/99mmdebstrap
  var/lib/apt/lists/* var/cache/apt/* var/cache/debconf/*-old var/lib/dbus/machine-id var/log/* tmp/* run/*
  root/.ansible etc/*- etc/.resolv.conf.* usr/lib/python3*/__pycache__/sitecustomize*`.split(/\s+/);

/** The base system, after the playbook. */
export function configuredSystem(base: string): string {
  return cached(
    'system',
    hashOf([inProject('ansible'), RELEASE, import.meta.filename], base),
    (root) => {
      run('cp', ['-a', base, root]);
      // In a namespace of its own, so that the mounts go with it however it ends.
      const script = `mount -t proc proc "$1/proc" && mount --rbind /dev "$1/dev" &&
      ansible-playbook -c community.general.chroot -i "$1," -e '{"building_image": true}' box.yml`;
      run('unshare', ['--mount', 'sh', '-c', script, 'sh', root], { cwd: inProject('ansible') });
      run('sh', ['-c', `rm -rf ${TRACES.join(' ')} && : >etc/machine-id`], { cwd: root });
    },
  );
}

export function assemble(root: string): void {
  say('card: partitions');
  const firmware = join(root, 'boot', 'firmware');
  const tree = join(CACHE, 'tree');
  for (const path of [IMAGE, tree]) rmSync(path, { recursive: true, force: true });
  run('cp', ['-al', root, tree]);
  rmSync(join(tree, 'boot', 'firmware'), { recursive: true });
  mkdirSync(join(tree, 'boot', 'firmware'));

  run('truncate', ['-s', String((DATA.start + DATA.size) * MIB), IMAGE]);
  const table = [BOOT, ROOT, DATA].map(
    ({ start, size }, index) => `${start}MiB,${size}MiB,${index ? 83 : 'c'}`,
  );
  run('sfdisk', ['--quiet', IMAGE], { input: `label: dos\n${table.join('\n')}\n` });
  const fat = ['-F', '32', '-n', 'TAPEHALL', `--offset=${(BOOT.start * MIB) / 512}`];
  run('mkfs.vfat', [...fat, '-s', '1', IMAGE, String(BOOT.size * 1024)]);
  const files = readdirSync(firmware).map((name) => join(firmware, name));
  run('mcopy', ['-s', '-i', `${IMAGE}@@${BOOT.start * MIB}`, ...files, '::']);
  const ext4 = ({ start, size }: typeof ROOT, label: string, ...more: string[]) =>
    run('mke2fs', [
      '-qF',
      '-t',
      'ext4',
      '-b',
      '4096',
      '-L',
      label,
      '-E',
      `offset=${start * MIB},nodiscard`,
      ...more,
      IMAGE,
      `${size}M`,
    ]);
  ext4(ROOT, 'tapehall-root', '-d', tree);
  ext4(DATA, 'tapehall-data', '-T', 'default');
  rmSync(tree, { recursive: true });
}

export async function compress(): Promise<void> {
  say('card: compressing');
  run('xz', ['-kf', '-T0', '-2', IMAGE]);
  const [file, hash] = [`${IMAGE}.xz`, createHash('sha256')];
  await pipeline(createReadStream(file), hash);
  writeFileSync(`${file}.sha256`, `${hash.digest('hex')}  ${basename(file)}\n`);
  say(`${file}: ${Math.round(statSync(file).size / 1e6)} MB`);
}
