import { once } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { codeOf, fileError, messageOf, UsageError, UserError } from '../../shared/errors.js';
import { lineReader } from '../api/lines.js';
import { LONGEST_REQUEST_BYTES } from '../api/protocol.js';
import { socketPath } from '../api/socket-path.js';

const MOST_CLIENTS = 64;
/** A client this far behind misses events, so that it cannot grow the box's memory. */
const MOST_UNREAD_BYTES = 1 << 20;

/** One client's side of a request. */
export interface Caller<T = unknown> {
  /** Sends one result of a stream. */
  readonly push: (result: T) => void;
  /** Aborted when the client goes. */
  readonly signal: AbortSignal;
}

/** Resolves to the result, or to nothing for a stream. */
export type Dispatch = (request: unknown, caller: Caller) => Promise<unknown>;

/** The box's Unix socket. It also keeps a second box out of the same home. */
export class ControlServer {
  private readonly clients = new Set<Socket>();
  private readonly server: Server;

  constructor(
    private readonly home: string,
    private readonly dispatch: Dispatch,
  ) {
    this.server = createServer({ allowHalfOpen: true }, (socket) => this.serve(socket));
    this.server.maxConnections = MOST_CLIENTS;
  }

  async start(): Promise<void> {
    try {
      mkdirSync(this.home, { recursive: true });
      const path = socketPath(this.home);
      await removeIfStale(path, this.home);
      // The mode is set as the socket is made, so there is no moment when others may connect.
      const mask = process.umask(0o117);
      this.server.listen(path);
      process.umask(mask);
      await once(this.server, 'listening');
    } catch (error) {
      throw fileError(this.home, error);
    }
  }

  async stop(): Promise<void> {
    for (const client of this.clients) client.destroy();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private serve(socket: Socket): void {
    const gone = new AbortController();
    const reply = (answer: object) => {
      if (!socket.writable || socket.writableLength > MOST_UNREAD_BYTES) return;
      // Corked until the event loop's next turn, which keeps the write off the knob path.
      if (!socket.writableCorked) {
        socket.cork();
        setImmediate(() => socket.uncork());
      }
      socket.write(`${JSON.stringify(answer)}\n`);
    };
    const caller = { push: (result: unknown) => reply({ result }), signal: gone.signal };
    let turn = Promise.resolve();
    const read = lineReader((line) => {
      turn = turn
        .then(() => this.dispatch(parseRequest(line), caller))
        .then(
          (result) => (result === undefined ? undefined : reply({ result })),
          (error: unknown) =>
            reply({ error: messageOf(error), usage: error instanceof UsageError || undefined }),
        );
    }, LONGEST_REQUEST_BYTES);

    this.clients.add(socket);
    socket.setEncoding('utf8').on('data', (chunk: string) => {
      // Nothing more is read until these are answered.
      socket.pause();
      if (read(chunk)) void turn.then(() => setImmediate(() => socket.resume()));
      else socket.end(`${JSON.stringify({ error: 'The request is over 24 MB.' })}\n`, close);
    });
    const close = () => void socket.destroy();
    socket.on('error', close).on('end', () => {
      gone.abort();
      void turn.then(() => socket.end());
    });
    socket.on('close', () => {
      this.clients.delete(socket);
      gone.abort();
    });
  }
}

function parseRequest(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw new UserError('A request is one line of JSON.');
  }
}

async function removeIfStale(path: string, home: string): Promise<void> {
  const probe = connect(path);
  try {
    await once(probe, 'connect');
  } catch (error) {
    if (codeOf(error) === 'ECONNREFUSED') rmSync(path, { force: true });
    return;
  } finally {
    probe.destroy();
  }
  const fix = 'Stop it, or set TAPEHALL_HOME to another folder.';
  throw new UserError(`A box is already running in ${home}.`, fix);
}
