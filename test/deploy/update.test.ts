import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';
import { tempFolder, type Files } from '../support/files.js';

const HARDWARE = 'boot/firmware/tapehall-hardware.txt';
const OLD = {
  'box/etc/changed': 'old',
  'box/etc/dropped': 'old',
  'box/usr/local/bin/tool': 'same',
  'image/etc/fstab': 'old',
  'image/etc/moved': 'same',
  'overlays/tapehall-uart.dtbo': 'old',
  'overlays/tapehall-dropped.dtbo': 'old',
};
const NEW = {
  'box/etc/changed': 'new',
  'box/etc/added.d/added': 'new',
  'box/etc/moved': 'same',
  'box/etc/replaced': 'new',
  'box/usr/local/bin/tool': 'same',
  'image/etc/fstab': 'new',
  'overlays/tapehall-uart.dtbo': 'new',
  'overlays/tapehall-added.dtbo': 'new',
};
const INSTALL = '"$(dirname "$(readlink -f "$0")")/install" "$(readlink "$(dirname "$0")/new")"';

/** A folder that stands for a system which is not running, with the old release installed. */
function system(own: Files = { 'etc/tapehall-image': '' }) {
  const inRelease = (name: string, files: Files) =>
    Object.entries(files).map(([path, text]) => [
      `opt/tapehall/releases/${name}/deploy/${path}`,
      text,
    ]);
  const root = tempFolder({
    ...own,
    ...(Object.fromEntries([...inRelease('old', OLD), ...inRelease('new', NEW)]) as Files),
    'opt/tapehall/releases/older/README.md': '',
    'etc/replaced': "the system's own",
    'run/utmp': '',
    [HARDWARE]: 'old',
  });
  const top = (...path: string[]) => join(root, 'opt/tapehall', ...path);
  const deployed = (release: string, path: string) => top('releases', release, 'deploy', path);
  for (const release of ['old', 'new'])
    for (const path of ['update', 'bin/activate'])
      cpSync(join(PACKAGE_ROOT, 'deploy', path), deployed(release, path), { recursive: true });
  chmodSync(deployed('new', 'box/usr/local/bin/tool'), 0o755);
  symlinkSync('/run/nowhere', deployed('new', 'box/etc/link'));

  const options = { env: { ...process.env, TAPEHALL_ROOT: root }, encoding: 'utf8' } as const;
  const run = (file: string, ...args: string[]) => execFileSync(file, args, options);
  run(deployed('old', 'bin/activate'));
  return {
    root,
    top,
    deployed,
    activate: (release: string) => spawnSync(deployed(release, 'bin/activate'), options),
    arm: (patience = 60) => run(deployed('new', 'update/arm'), top('releases/new'), `${patience}`),
    install: () => run(deployed('new', 'update/install'), top('releases/new')),
    guard: (...args: string[]) => run(top('trial/guard/guard'), ...args),
    /** The real trial needs a running system. */
    setTrial: (script: string) =>
      writeFileSync(deployed('new', 'update/trial'), `#!/bin/sh\n${script}\n`),
    current: () => basename(readlinkSync(top('current'))),
    releases: () => readdirSync(top('releases')).sort(),
    verdict: () => readFileSync(top('last-trial/verdict'), 'utf8'),
    files() {
      const list = `find boot etc usr -type l -printf '%p -> %l\n' -o -type f -printf '%p %m ' -exec cat {} ';' -printf '\n'`;
      return execFileSync('sh', ['-c', list], { cwd: root, encoding: 'utf8' })
        .trim()
        .split('\n')
        .sort();
    },
  };
}

test('a release that proves itself is kept, with its overlays and without the files that it dropped', () => {
  const box = system();
  box.setTrial(INSTALL);
  box.arm();
  box.guard('try', 'live');
  expect(box.files()).toEqual([
    'boot/firmware/overlays/tapehall-added.dtbo 644 new',
    'boot/firmware/overlays/tapehall-uart.dtbo 644 new',
    `${HARDWARE} 644 old`,
    'etc/added.d/added 644 new',
    'etc/changed 644 new',
    'etc/fstab 644 new',
    'etc/link -> /run/nowhere',
    'etc/moved 644 same',
    'etc/replaced 644 new',
    'etc/tapehall-image 644 ',
    'usr/local/bin/tool 755 same',
  ]);
  expect([box.current(), box.releases()]).toEqual(['new', ['new', 'old']]);
  expect(box.activate('new')).toMatchObject({ status: 0, stdout: '' });
});

test("Raspberry Pi OS gets neither our overlays nor the image's files", () => {
  const box = system({ 'etc/fstab': 'its own', 'boot/firmware/overlays/disable-bt.dtbo': '' });
  box.install();
  expect(readdirSync(join(box.root, 'boot/firmware/overlays'))).toEqual(['disable-bt.dtbo']);
  expect(box.files()).toEqual(
    expect.arrayContaining(['etc/fstab 644 its own', 'etc/changed 644 new']),
  );
});

test('activating the current release mends a file that has gone', () => {
  const box = system();
  const before = box.files();
  rmSync(join(box.root, 'boot/firmware/overlays/tapehall-uart.dtbo'));
  expect(box.activate('old').stdout).toBe('changed\n');
  expect(box.files()).toEqual(before);
});

test.each([
  [
    'fails',
    `${INSTALL}; echo new >"$TAPEHALL_ROOT/${HARDWARE}"; echo Silent.; exit 1`,
    'live',
    'Silent.',
  ],
  ['hangs', `${INSTALL}; sleep 600`, 'boot', 'did not end in time'],
  ['asks for a second boot', `${INSTALL}; exit 75`, 'boot', 'back on old'],
  ['says yes without installing', 'exit 0', 'live', 'back on old'],
])('when the trial %s, every file is as it was', (how, script, stage, said) => {
  const box = system();
  const before = box.files();
  box.setTrial(script);
  box.arm(how === 'hangs' ? 1 : 60);
  box.guard('try', stage);
  expect(box.verdict()).toContain(said);
  expect(box.files()).toEqual(before);
  expect([box.current(), box.releases()]).toEqual(['old', ['old', 'older']]);
});

test('after a power cut the box goes back, though nothing of the new release can run', () => {
  const box = system();
  const before = box.files();
  writeFileSync(box.deployed('new', 'update/guard'), '#!/bin/sh\nexit 1\n');
  box.arm();
  box.install();
  writeFileSync(join(box.root, 'etc/changed.new'), 'half a fi');
  rmSync(box.top('releases/new/deploy'), { recursive: true });
  box.guard('admit');
  expect(box.verdict()).toContain('lost power');
  expect([box.current(), box.files()]).toEqual(['old', before]);
});

test("a box whose release has no guard gets the new one's", () => {
  const box = system();
  const before = box.files();
  rmSync(box.deployed('old', 'update'), { recursive: true });
  box.arm();
  box.install();
  box.guard('admit');
  expect([box.current(), box.files()]).toEqual(['old', before]);
});

function askingForBoot() {
  const box = system();
  box.setTrial(`${INSTALL}; touch "$(dirname "$0")/may-boot"; exit 75`);
  box.arm();
  box.guard('try', 'live');
  return box;
}

test('a trial gets the one boot that it asks for, and no other update meanwhile', () => {
  const box = askingForBoot();
  expect(box.activate('old')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('on trial'),
  });
  box.guard('admit');
  expect([box.current(), existsSync(box.top('trial'))]).toEqual(['new', true]);
  box.guard('admit');
  expect([box.current(), existsSync(box.top('trial'))]).toEqual(['old', false]);
});

test('deleting the hardware settings from the card takes an update back', () => {
  const box = askingForBoot();
  rmSync(join(box.root, HARDWARE));
  box.guard('admit');
  expect(box.current()).toBe('old');
  expect(box.files()).toContain(`${HARDWARE} 644 old`);
});
