// Installs what `npm start`, `npm test` or `npm run bench` needs, and builds if the source changed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { fileURLToPath } from 'node:url';
import { isPi, missingPackages, onPath, packagesFor } from './system-packages.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const say = (text) => console.error(`setup: ${text}`);
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function giveUp(text) {
  say(text);
  process.exit(1);
}

function run(command, args) {
  // Their chatter goes to stderr: stdout is kept for the box's `ready` line.
  const { status } = spawnSync(command, args, { stdio: ['inherit', 2, 2] });
  return status === 0;
}

function requireNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    giveUp(`Tapehall needs Node 20.19 or later, and this is ${process.versions.node}.`);
  }
}

async function agrees(question) {
  if (!process.stdin.isTTY) return false;
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await prompt.question(`setup: ${question} [Y/n] `).catch(() => 'n');
  prompt.close();
  return /^(y|yes|)$/i.test(answer.trim());
}

async function installSystemPackages(purpose) {
  const missing = missingPackages(packagesFor(purpose));
  if (missing.length === 0) return;
  if (!onPath('apt-get')) {
    const names = missing.map(({ title }) => title).join(', ');
    giveUp(`install these with your system's package manager, then try again: ${names}.`);
  }
  const names = missing.map(({ debian }) => debian);
  const install = ['install', '-y', '--no-install-recommends', ...names];
  const isRoot = process.getuid() === 0;
  say(`will install with apt-get: ${names.join(' ')}`);
  if (!isRoot && !(await agrees('Install them now, with sudo?'))) {
    giveUp(`nothing was installed. To do it yourself: sudo apt-get ${install.join(' ')}`);
  }
  const apt = (args) => {
    const command = ['DEBIAN_FRONTEND=noninteractive', 'apt-get', ...args];
    return isRoot ? run('env', command) : run('sudo', ['env', ...command]);
  };
  // One unreachable source fails the update, yet the packages may still be had.
  apt(['update']);
  if (!apt(install)) giveUp('apt-get failed; its message is above.');
  const revealed = missingPackages(packagesFor(purpose)).some((one) => !missing.includes(one));
  if (revealed) await installSystemPackages(purpose);
}

function installNpmPackages() {
  if (modified('node_modules/.package-lock.json') >= modified('package-lock.json')) return;
  say('will install the npm packages in package-lock.json');
  // Only a Pi has a use for the packages that need compiling.
  const flags = ['--include=dev', `--ignore-scripts=${!isPi}`];
  if (!run('npm', ['ci', ...flags])) giveUp('npm ci failed; its message is above.');
}

function build() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  const built = modified('dist/.built');
  if (existsSync('dist') && sources.every((path) => modified(path) <= built)) return;
  say('building');
  if (!run(process.execPath, ['scripts/build.js'])) giveUp('the build failed.');
}

requireNode();
await installSystemPackages(process.argv[2]);
installNpmPackages();
build();
