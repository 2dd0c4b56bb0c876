import { lookup } from 'node:dns/promises';
import { isIPv4 } from 'node:net';
import { entryOf } from '../shared/collections.js';

const FRESH_MS = 10_000;
const MOST_WAITING = 256;

interface Host {
  address?: string;
  asked: number;
  waiting: ((address: string) => void)[];
}

/** Remembers what host names stand for. A look-up for each packet would fill the thread pool. */
export class HostAddresses {
  private readonly hosts = new Map<string, Host>();

  constructor(private readonly failed: (error: Error) => void) {}

  withAddress(name: string, use: (address: string) => void): void {
    const host = entryOf(this.hosts, name, () =>
      isIPv4(name)
        ? { address: name, asked: Infinity, waiting: [] }
        : { asked: -Infinity, waiting: [] },
    );
    if (performance.now() - host.asked > FRESH_MS) void this.ask(name, host);
    if (host.address !== undefined) use(host.address);
    else if (host.asked === Infinity && host.waiting.length < MOST_WAITING) host.waiting.push(use);
  }

  close(): void {
    for (const host of this.hosts.values()) host.waiting = [];
  }

  private async ask(name: string, host: Host): Promise<void> {
    host.asked = Infinity;
    try {
      host.address = (await lookup(name, 4)).address;
      for (const use of host.waiting) use(host.address);
    } catch {
      this.failed(new Error(`no machine is named ${name}`));
    }
    host.asked = performance.now();
    host.waiting = [];
  }
}
