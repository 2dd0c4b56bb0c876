import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UserError } from '../../shared/errors.js';
import type { Log } from '../../shared/log.js';
import { findName } from '../../shared/names.js';
import type { AudioSettings } from '../settings.js';
import { Child } from './child.js';
import { soundCards } from './sound-cards.js';

/** JACK keeps a table of eight server names, and a killed server's name stays in it. */
const NAMES = Array.from({ length: 8 }, (_, index) => `tapehall-${index}`);
const START_MS = 15_000;
const ALSA_PERIOD = 256;
/** With no card there is no latency to save, and a long period never drops out. */
const DUMMY_PERIOD = 1024;
/** JACK waits ten times this for a late client, and twenty times for one that was killed. */
const DUMMY_TIMEOUT_MS = 50;

export interface Jack {
  readonly name: string;
  readonly driver: 'alsa' | 'jack' | 'dummy';
  readonly card?: string;
  /** Absent when the server is somebody else's. */
  readonly child?: Child;
  stop(atOnce?: boolean): Promise<void>;
}

/** Looks for its socket in the kernel's table: connecting would register as a broken client. */
function isListening(name: string): boolean {
  const socket = `/jack_${name}_${process.getuid?.() ?? 0}_0`;
  return readFileSync('/proc/net/unix', 'utf8').includes(`${socket}\n`);
}

/** Takes a free name, under a lock that the kernel releases however the daemon ends. */
async function claimName(refused: readonly string[]): Promise<{ name: string; lock: Server }> {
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
  identity: Pick<Jack, 'driver' | 'card'>,
  spawned?: Spawned,
  refused: readonly string[] = [],
): Promise<Jack> {
  const { name, lock } = await claimName(refused);
  const child = new Child(
    'jackd',
    ['-n', name, ...args],
    { JACK_NO_AUDIO_RESERVATION: '1' },
    /xrun/gi,
  );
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
      throw child.failure();
    }
    await sleep(10);
  }
  return { name, ...identity, child, stop };
}

/** Throws if the card is not there. */
export function cardArguments({ card: wanted, rate, period = ALSA_PERIOD }: AudioSettings) {
  const cards = soundCards();
  const ids = cards.map(({ id }) => id);
  const card = cards.find(({ id }) => wanted === undefined || id === findName(wanted, ids));
  if (!card) {
    const found = ids.length > 0 ? `Found: ${ids.join(', ')}.` : undefined;
    throw new UserError(`There is no sound card${wanted ? ` named "${wanted}"` : ''}.`, found);
  }
  const device = [card.canRecord ? '-d' : '-P', `hw:${card.id}`];
  const timing = ['-r', String(rate), '-p', String(period), '-n', '3'];
  return { card: card.id, args: ['-R', '-P', '75', '-d', 'alsa', ...device, ...timing] };
}

/** Finds or starts the JACK server that the settings ask for. */
export async function provideJack(
  settings: AudioSettings,
  log: Log,
  spawned?: Spawned,
): Promise<Jack> {
  const { driver, rate, period = DUMMY_PERIOD } = settings;
  const name = process.env.JACK_DEFAULT_SERVER || 'default';
  if (driver === 'jack' || (driver === 'auto' && isListening(name))) {
    return { name, driver: 'jack', stop: () => Promise.resolve() };
  }
  // With no card to keep up with, the server can wait for a late client and lose no sound.
  const patience = ['--sync', '-t', String(DUMMY_TIMEOUT_MS)];
  const dummy = ['-r', ...patience, '-d', 'dummy', '-r', String(rate), '-p', String(period)];
  if (driver === 'dummy') return launch(dummy, { driver }, spawned);
  try {
    const { card, args } = cardArguments(settings);
    return await launch(args, { driver: 'alsa', card }, spawned);
  } catch (error) {
    if (driver === 'alsa') throw error;
    const jack = await launch(dummy, { driver: 'dummy' }, spawned);
    log(`${messageOf(error)} Using JACK's dummy driver, so nothing will be heard.`);
    return jack;
  }
}
