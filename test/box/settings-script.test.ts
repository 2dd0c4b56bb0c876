import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';
import { tempFolder } from '../support/files.js';

/** The programs that would change this machine. */
const PROGRAMS = {
  tapehall: 'echo "$HARDWARE" >"$4/tapehall-hardware.txt"',
  systemctl: 'case $* in *is-active*) $HAS_BOOTED ;; reboot*) touch "$ROOT/run/restarting" ;; esac',
  findmnt: 'echo ro',
  mount: 'true',
  sync: 'if $IS_WORN; then echo old >"$2/tapehall-hardware.txt"; fi',
};

function makeBox({ isWorn = false } = {}) {
  const root = tempFolder({ 'boot/firmware/tapehall-hardware.txt': 'old\n', 'data/.keep': '' });
  const bin = join(root, 'usr/local/bin');
  mkdirSync(bin, { recursive: true });
  for (const [name, script] of Object.entries(PROGRAMS)) {
    writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`);
    chmodSync(join(bin, name), 0o755);
  }
  const has = (path: string) => existsSync(join(root, path));
  const run = (hardware: string, hasBooted: boolean) => {
    execFileSync(join(PACKAGE_ROOT, 'deploy/bin/settings'), [root], {
      env: {
        PATH: `${bin}:${process.env.PATH}`,
        ROOT: root,
        HARDWARE: hardware,
        HAS_BOOTED: String(hasBooted),
        IS_WORN: String(isWorn),
      },
    });
    return {
      published: readFileSync(join(root, 'boot/firmware/tapehall-hardware.txt'), 'utf8').trim(),
      restarts: has('run/restarting'),
      asksForRestart: has('run/reboot-required'),
    };
  };
  const boot = (hardware: string) => {
    rmSync(join(root, 'run'), { recursive: true, force: true });
    return run(hardware, false);
  };
  return { run, boot };
}

test('new hardware settings restart a booting box once, each time they change', () => {
  const { boot } = makeBox();
  const restarts = ['old', 'new', 'new', 'newer', 'newer'].map((text) => boot(text).restarts);
  expect(restarts).toEqual([false, true, false, true, false]);
});

test('after the boot, they are published and the restart is left to the caller', () => {
  expect(makeBox().run('new', true)).toEqual({
    published: 'new',
    restarts: false,
    asksForRestart: true,
  });
});

test('a second run does not restart a box whose boot has not finished', () => {
  const { boot, run } = makeBox();
  boot('old');
  expect(run('new', false)).toMatchObject({ published: 'new', restarts: false });
});

test('settings that come out differently at every boot do not restart it twice running', () => {
  const { boot } = makeBox();
  expect([boot('one').restarts, boot('two').restarts]).toEqual([true, false]);
});

test('a card that forgets what is written does not restart it', () => {
  expect(makeBox({ isWorn: true }).boot('new').restarts).toBe(false);
});
