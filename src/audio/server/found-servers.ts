import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describeEndpoint, type Endpoint } from '../../shared/endpoint.js';
import { UserError } from '../../shared/errors.js';
import { Connection } from './connection.js';
import { identityOf, signal } from './process-file.js';
import { answers } from './scsynth.js';
import { isCrash, type Parting, type ServerFacts, type Servers } from './servers.js';
import { soundCards } from './sound-cards.js';

/** A scsynth that somebody else runs. */
export class FoundServer implements Servers {
  readonly mayBeLate: boolean = false;

  constructor(private readonly endpoint: Endpoint) {}

  async connect(): Promise<Connection> {
    const connection = await Connection.open(this.endpoint).catch(() => undefined);
    if (connection && (await answers(connection, this.mayBeLate ? 500 : 5000))) return connection;
    connection?.close();
    throw this.absence();
  }

  part(connection: Connection | undefined): Promise<boolean> {
    connection?.close();
    return Promise.resolve(false);
  }

  facts(): ServerFacts {
    return { pid: null };
  }

  protected absence(): UserError {
    return new UserError(
      `No scsynth answers at ${describeEndpoint(this.endpoint)}.`,
      'Start it, or take "server" out of the rig so that the box starts its own.',
    );
  }
}

function readText(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** JACK and scsynth as services. systemd restarts them when they end; the box ends them if they hang. */
export class ServiceServers extends FoundServer {
  override readonly mayBeLate = true;

  /** In `folder` the services leave their process ids, JACK's xruns, and how scsynth last ended. */
  constructor(
    endpoint: Endpoint,
    private readonly folder: string,
  ) {
    super(endpoint);
  }

  override async part(connection: Connection | undefined, why?: Parting): Promise<boolean> {
    await super.part(connection);
    if (why === 'frozen') this.restart();
    const exit = join(this.folder, 'scsynth.exit');
    const hasCrashed = isCrash(readText(exit));
    rmSync(exit, { force: true });
    return hasCrashed;
  }

  /** They read the rig's `audio` as they start. */
  restart(): void {
    for (const pid of [this.pidOf('scsynth'), this.pidOf('jack')]) if (pid) signal(pid, 'SIGKILL');
  }

  override facts(): ServerFacts {
    const jackPid = this.pidOf('jack');
    const card = /\0hw:([^\0]+)/.exec(readText(`/proc/${jackPid ?? 0}/cmdline`))?.[1];
    const xruns = Number(readText(join(this.folder, 'jack.xruns')));
    return {
      pid: this.pidOf('scsynth') ?? null,
      driver: 'alsa',
      card,
      jack: 'default',
      jackPid,
      xruns,
    };
  }

  protected override absence(): UserError {
    if (this.pidOf('jack')) return new UserError('The sound server is starting.');
    const ids = soundCards().map(({ id }) => id);
    return new UserError(
      'Waiting for the sound card.',
      ids.length > 0 ? `Found: ${ids.join(', ')}.` : 'Plug it in.',
    );
  }

  private pidOf(name: string): number | undefined {
    const pid = Number(readText(join(this.folder, `${name}.pid`)));
    return identityOf(pid)?.startsWith(name) ? pid : undefined;
  }
}
