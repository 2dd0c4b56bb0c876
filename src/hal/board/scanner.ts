import { fork } from 'node:child_process';
import type { Closable, Opener } from '../kept-open.js';
import { PortFault } from '../port-fault.js';
import type { Order, Report, Wiring } from './wiring.js';
import { builtFile } from '../../shared/paths.js';

export type ToScanner = { readonly id: number } & (
  | { readonly type: 'open'; readonly wiring: Wiring }
  | { readonly type: 'order'; readonly order: Order }
  | { readonly type: 'close' }
);

/** With no report, it says that an opening or a closing is done. */
export interface FromScanner {
  readonly id: number;
  readonly report?: Report;
}

export interface BoardPort extends Closable {
  order(order: Order): void;
}

interface Client {
  readonly receive: (report: Report) => void;
  readonly lost: (fault: PortFault) => void;
  done?: () => void;
}

/** A hung bus must not hold up the box's start or stop. */
const PATIENCE_MS = 1500;

/** The box's side of the scanner process. All boards share one, so that a bus has one queue. */
class Scanner {
  static running: Scanner | undefined;
  readonly clients = new Map<number, Client>();
  private readonly child = fork(builtFile('hal/board/scanner-main.js'), {
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    execArgv: [],
  });
  private readonly ended: Promise<void>;

  constructor() {
    this.child.on('message', ({ id, report }: FromScanner) => {
      const client = this.clients.get(id);
      if (report) client?.receive(report);
      else client?.done?.();
    });
    this.ended = new Promise<void>((end) =>
      this.child.on('exit', () => end()).on('error', () => end()),
    );
    void this.ended.then(() => {
      if (Scanner.running === this) Scanner.running = undefined;
      const fault = new PortFault('failed', 'The process that reads the panel stopped.');
      for (const { lost } of this.clients.values()) lost(fault);
    });
  }

  send(message: ToScanner): void {
    if (this.child.connected) this.child.send(message, () => undefined);
  }

  async ask(message: ToScanner, client: Client): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const done = new Promise<void>((resolve) => {
      client.done = resolve;
      timer = setTimeout(resolve, PATIENCE_MS);
    });
    this.send(message);
    await Promise.race([done, this.ended]);
    clearTimeout(timer);
  }

  async endIfIdle(): Promise<void> {
    if (this.clients.size > 0) return;
    if (Scanner.running === this) Scanner.running = undefined;
    this.child.kill('SIGKILL');
    await this.ended;
  }
}

let lastId = 0;

export function boardPort(wiring: Wiring, receive: (report: Report) => void): Opener<BoardPort> {
  return async (lost) => {
    const scanner = (Scanner.running ??= new Scanner());
    const [id, client] = [++lastId, { receive, lost }];
    scanner.clients.set(id, client);
    await scanner.ask({ id, type: 'open', wiring }, client);
    return {
      order: (order) => scanner.send({ id, type: 'order', order }),
      async close() {
        await scanner.ask({ id, type: 'close' }, client);
        scanner.clients.delete(id);
        await scanner.endIfIdle();
      },
    };
  };
}
