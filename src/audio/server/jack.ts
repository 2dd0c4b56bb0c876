import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../shared/errors.js';
import type { AudioSettings } from '../settings.js';
import { CardRefused } from './card-picker.js';
import { jackdArguments, SYNCHRONOUS, type CardSetup } from './card-setup.js';
import { Child } from './child.js';
import { reasonIn, XRUN } from './jack-output.js';

/** JACK keeps a table of eight server names, and a killed server's name stays in it. */
const NAMES = Array.from({ length: 8 }, (_, index) => `tapehall-${index}`);
const START_MS = 15_000;
/** With no card there is no latency to save, and a long period never drops out. */
const DUMMY_PERIOD = 1024;

/** What scsynth is to be a client of. */
export interface Jack {
  readonly name: string;
  readonly driver: 'alsa' | 'jack' | 'pipewire' | 'dummy';
  readonly setup?: CardSetup;
  readonly period?: number;
  /** Absent when the server is somebody else's. */
  readonly child?: Child;
  stop(atOnce?: boolean): Promise<void>;
}

/** Looks for its socket in the kernel's table: connecting would register as a broken client. */
export function isListening(name: string): boolean {
  const socket = `/jack_${name}_${process.getuid?.() ?? 0}_0`;
  return readFileSync('/proc/net/unix', 'utf8').includes(`${socket}\n`);
}

/** Takes a free name, under a lock that the kernel releases however the daemon ends. */
export async function claimName(
  refused: readonly string[],
): Promise<{ name: string; lock: Server }> {
  for (const name of NAMES.filter((one) => !refused.includes(one) && !isListening(one))) {
    const lock = createServer((socket) => socket.destroy()).unref();
    const isOurs = await new Promise((resolve) => {
      lock.once('error', () => resolve(false)).listen(`\0${name}`, () => resolve(true));
    });
    if (isOurs) return { name, lock };
  }
  throw new UserError('Too many JACK servers are running.', 'Stop another box.');
}

type Spawned = (child: Child) => void;

async function launch(
  args: string[],
  identity: Pick<Jack, 'driver' | 'setup' | 'period'>,
  spawned?: Spawned,
  refused: readonly string[] = [],
): Promise<Jack> {
  const { name, lock } = await claimName(refused);
  const child = new Child('jackd', ['-n', name, ...args], { JACK_NO_AUDIO_RESERVATION: '1' }, XRUN);
  spawned?.(child);
  const stop = async (atOnce = false) => {
    await (atOnce ? child.kill() : child.stop());
    lock.close();
  };
  const deadline = performance.now() + START_MS;
  while (!isListening(name)) {
    if (!child.isRunning || performance.now() > deadline) {
      await stop();
      // JACK takes a killed server for a live one until its parent has reaped it.
      if (child.output.includes('already active'))
        return launch(args, identity, spawned, [...refused, name]);
      if (!identity.setup || child.pid === undefined) throw child.failure();
      throw new CardRefused(reasonIn(child.output) ?? child.failure().message);
    }
    await sleep(10);
  }
  return { name, ...identity, child, stop };
}

export function startOnCard(setup: CardSetup, spawned?: Spawned): Promise<Jack> {
  return launch(jackdArguments(setup), { driver: 'alsa', setup, period: setup.period }, spawned);
}

/** With no card to keep up with, the server can wait for a late client and lose no sound. */
export function startDummy(
  { rate, period = DUMMY_PERIOD }: Pick<AudioSettings, 'rate' | 'period'>,
  spawned?: Spawned,
): Promise<Jack> {
  const args = ['-r', ...SYNCHRONOUS, '-d', 'dummy', '-r', String(rate), '-p', String(period)];
  return launch(args, { driver: 'dummy', period }, spawned);
}

export const othersServer = (name: string, driver: Jack['driver']): Jack => ({
  name,
  driver,
  stop: () => Promise.resolve(),
});
