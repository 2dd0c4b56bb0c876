// The system packages that each npm script needs, and how to tell that one is there.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const onPath = (program) =>
  (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, program)));

const program = (name, debian, title = name) => ({ debian, title, present: () => onPath(name) });
const folder = (path, debian, title) => ({
  debian,
  title,
  present: () => ['/usr', '/usr/local'].some((prefix) => existsSync(join(prefix, path))),
});

const MODEL = '/proc/device-tree/model';
export const isPi = existsSync(MODEL) && readFileSync(MODEL, 'utf8').includes('Raspberry Pi');

const PIPEWIRE_JACK = program('pw-jack', 'pipewire-jack', "PipeWire's JACK library");
const hasPipeWire = existsSync(join(process.env.XDG_RUNTIME_DIR ?? '/', 'pipewire-0'));

const PLAY = [
  // The GPIO and I2C packages are compiled as they are installed.
  ...(isPi ? ['g++', 'make', 'python3'].map((name) => program(name, name)) : []),
  program('scsynth', 'supercollider-server', "scsynth (SuperCollider's server)"),
  program('jackd', 'jackd2', 'jackd (JACK 2)'),
];
const MEASURE = [
  program('sclang', 'supercollider-language', "sclang (SuperCollider's language)"),
  program('minimodem', 'minimodem'),
  folder('lib/SuperCollider/plugins/JPverb.so', 'sc3-plugins-server', 'sc3-plugins'),
  folder('share/SuperCollider/Extensions/SC3plugins', 'sc3-plugins-language', 'its classes'),
];
// Part of jackd2 up to Debian 12, so it is looked for only once that is installed.
const JACK_TOOLS = {
  debian: 'jack-example-tools',
  title: "JACK's example tools",
  present: () => !onPath('jackd') || onPath('jack_rec'),
};
const LINK = [
  program('g++', 'g++'),
  folder('include/ableton/Link.hpp', 'ableton-link-dev', "Ableton Link's headers"),
  program('LinkHut', 'ableton-link-utils', "LinkHut (Ableton Link's example)"),
  program('ip', 'iproute2'),
];
const BROWSER = program('chromium', 'chromium');
const SPEECH = program('espeak-ng', 'espeak-ng', 'eSpeak NG');
const ANSIBLE = program('ansible-community', 'ansible');
const RELEASE = [
  program('mmdebstrap', 'mmdebstrap'),
  program('aarch64-linux-gnu-g++', process.arch === 'arm64' ? 'g++' : 'g++-aarch64-linux-gnu'),
  program('dtc', 'device-tree-compiler'),
  folder('share/keyrings/debian-archive-keyring.gpg', 'debian-archive-keyring', "Debian's keys"),
  ANSIBLE,
];
const DISKS = [program('mcopy', 'mtools'), program('xz', 'xz-utils')];
const QEMU = program('qemu-system-aarch64', 'qemu-system-arm');

const NEEDS = {
  release: RELEASE,
  image: [
    ...RELEASE,
    ...DISKS,
    folder('lib/binfmt.d/qemu-aarch64.conf', 'qemu-user-static', 'QEMU for arm64 programs'),
    program('arch-test', 'arch-test'),
    program('mkfs.vfat', 'dosfstools'),
    program('mke2fs', 'e2fsprogs'),
    program('sfdisk', 'fdisk'),
  ],
  boot: [...RELEASE, ...DISKS, QEMU, program('ssh', 'openssh-client')],
  lint: [
    ANSIBLE,
    program('ansible-lint', 'ansible-lint'),
    program('shellcheck', 'shellcheck'),
    program('systemd-analyze', 'systemd'),
  ],
  play: hasPipeWire ? [...PLAY, PIPEWIRE_JACK] : PLAY,
  install: [...PLAY, program('git', 'git')],
  test: [
    ...PLAY,
    ...MEASURE,
    ...LINK,
    JACK_TOOLS,
    program('socat', 'socat'),
    program('sox', 'sox'),
    program('ffmpeg', 'ffmpeg'),
    SPEECH,
    program('git', 'git'),
    program('faketime', 'faketime'),
    program('ssh', 'openssh-client'),
    folder('sbin/sshd', 'openssh-server', "OpenSSH's server"),
    program('pipewire', 'pipewire-bin', 'PipeWire'),
    PIPEWIRE_JACK,
    BROWSER,
  ],
  bench: [
    ...PLAY,
    ...MEASURE,
    ...LINK,
    JACK_TOOLS,
    program('socat', 'socat'),
    program('sox', 'sox'),
    SPEECH,
    BROWSER,
    program('time', 'time', 'GNU time'),
    program('sooperlooper', 'sooperlooper', 'SooperLooper'),
    ...(process.env.TAPEHALL_FIRST_IMAGE ? [...DISKS, QEMU] : []),
  ],
};

export const packagesFor = (purpose) => NEEDS[purpose];
export const missingPackages = (packages) => packages.filter(({ present }) => !present());
