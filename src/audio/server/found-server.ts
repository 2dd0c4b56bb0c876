import { describeEndpoint, type Endpoint } from '../../shared/endpoint.js';
import { UserError } from '../../shared/errors.js';
import type { Connection } from './connection.js';
import { reach } from './scsynth.js';
import type { ServerFacts, Servers } from './servers.js';

const ANSWER_MS = 5000;

/** A scsynth that somebody else runs. */
export class FoundServer implements Servers {
  readonly mayBeLate = false;

  constructor(private readonly endpoint: Endpoint) {}

  async connect(): Promise<Connection> {
    const connection = await reach(this.endpoint, ANSWER_MS);
    if (connection) return connection;
    throw new UserError(
      `No scsynth answers at ${describeEndpoint(this.endpoint)}.`,
      'Start it, or take "server" out of the rig so that the box starts its own.',
    );
  }

  part(connection: Connection | undefined): Promise<boolean> {
    connection?.close();
    return Promise.resolve(false);
  }

  facts(): ServerFacts {
    return { pid: null };
  }
}
