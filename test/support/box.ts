import { join } from 'node:path';
import { expect } from 'vitest';
import { homeFolder, PACKAGE_ROOT } from '../../src/shared/paths.js';
import { writeShow, type Files } from './files.js';
import { freeTcpPort, launch, run, type Options } from './processes.js';

export const COMMAND = join(PACKAGE_ROOT, 'bin', 'tapehall.js');

/** Runs the built command to its end. */
export const tapehall = (args: string[], options?: Options) => run(COMMAND, args, options);

/** A period long enough that a busy machine drops no sound. */
export const DUMMY_AUDIO = 'audio: { driver: dummy, period: 2048 }';

export const startBox = (rig: string, files: Files = {}, home = homeFolder()) =>
  runBox(writeShow(rig, files), home);

/** Starts the built command on a rig file, and waits until it is ready. */
export async function runBox(rigFile: string, home = homeFolder(), command = COMMAND) {
  const env = { TAPEHALL_HOME: home };
  const daemon = launch(command, ['run', rigFile], { env });
  await expect.poll(() => daemon.stdout !== '' || daemon.code !== undefined).toBe(true);
  expect(daemon.stdout, daemon.stderr).toMatch(/^ready/);

  const cli = (...args: string[]) => run(command, args, { env });
  const json = async (...args: string[]) => {
    const { stdout, stderr, code } = await cli(...args, '--json');
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return {
    daemon,
    rigFile,
    home,
    cli,
    json,
    status: () => json('status'),
    get: async (name: string): Promise<number> => (await json('get', name))[name],
    /** Not on the usual port, which another test's box could take during a restart. */
    panelUrl: async (host = '127.0.0.1'): Promise<string> =>
      (await json('panel', '--listen', `${host}:${await freeTcpPort()}`)).url,
    /** Starts a command that goes on, such as `monitor`. */
    follow(...args: string[]) {
      const follower = launch(command, [...args, '--json'], { env });
      const lines = () => follower.stdout.split('\n').slice(0, -1);
      return Object.assign(follower, { events: () => lines().map((line) => JSON.parse(line)) });
    },
  };
}

export type TestBox = Awaited<ReturnType<typeof runBox>>;
