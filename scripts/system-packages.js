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

const PLAY = [
  // The GPIO and I2C packages are compiled as they are installed.
  ...(isPi ? ['g++', 'make', 'python3'].map((name) => program(name, name)) : []),
  program('scsynth', 'supercollider-server', "scsynth (SuperCollider's server)"),
  program('jackd', 'jackd2', 'jackd (JACK 2)'),
];
const MEASURE = [
  program('sclang', 'supercollider-language', "sclang (SuperCollider's language)"),
  program('minimodem', 'minimodem'),
];
// Part of jackd2 up to Debian 12, so it is looked for only once that is installed.
const JACK_TOOLS = {
  debian: 'jack-example-tools',
  title: "JACK's example tools",
  present: () => !onPath('jackd') || onPath('jack_rec'),
};
const NEEDS = {
  play: PLAY,
  test: [
    ...PLAY,
    ...MEASURE,
    JACK_TOOLS,
    program('socat', 'socat'),
    program('sox', 'sox'),
    program('git', 'git'),
  ],
  bench: [
    ...PLAY,
    ...MEASURE,
    program('time', 'time', 'GNU time'),
    folder('lib/SuperCollider/plugins/JPverb.so', 'sc3-plugins-server', 'sc3-plugins'),
    folder('share/SuperCollider/Extensions/SC3plugins', 'sc3-plugins-language', 'its classes'),
  ],
};

export const packagesFor = (purpose) => NEEDS[purpose];
export const missingPackages = (packages) => packages.filter(({ present }) => !present());
