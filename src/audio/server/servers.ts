import * as msg from '@supercollider/server/lib/osc/msg.js';
import { describeEndpoint, type Endpoint } from '../../shared/endpoint.js';
import { UserError } from '../../shared/errors.js';
import type { Log } from '../../shared/log.js';
import type { AudioSettings } from '../settings.js';
import type { Child } from './child.js';
import { Connection } from './connection.js';
import { provideJack, type Jack } from './jack.js';
import { answers, startScsynth } from './scsynth.js';

const ATTACH_MS = 5000;

/** A scsynth that answers, and whatever we started to get it. */
export interface Servers {
  readonly connection: Connection;
  readonly scsynth?: Child;
  readonly jack?: Jack;
  stop(): Promise<void>;
}

async function attach(endpoint: Endpoint): Promise<Servers> {
  const connection = await Connection.open(endpoint).catch(() => undefined);
  if (connection && (await answers(connection, ATTACH_MS))) {
    return { connection, stop: () => Promise.resolve().then(() => connection.close()) };
  }
  connection?.close();
  throw new UserError(
    `No scsynth answers at ${describeEndpoint(endpoint)}.`,
    'Start it, or take "server" out of the rig so that the box starts its own.',
  );
}

export async function provideServers(settings: AudioSettings, log: Log): Promise<Servers> {
  if (settings.server) return attach(settings.server);
  const jack = await provideJack(settings, log);
  try {
    // The port may have been taken meanwhile, and JACK clients that start together can collide.
    const { child, connection } = await startScsynth(jack.name).catch(() =>
      startScsynth(jack.name),
    );
    const stop = async () => {
      connection.send([msg.quit()]);
      await child.stop(true);
      connection.close();
      await jack.stop();
    };
    return { connection, scsynth: child, jack, stop };
  } catch (error) {
    await jack.stop();
    if (jack.child || !(error instanceof UserError) || error.fix) throw error;
    throw new UserError(error.problem, `Is the JACK server "${jack.name}" running?`);
  }
}
