import { setTimeout as sleep } from 'node:timers/promises';
import type { Parameter } from '../params/parameter.js';
import { describeEndpoint } from '../shared/endpoint.js';
import { messageOf, UserError } from '../shared/errors.js';
import type { Log } from '../shared/log.js';
import { Turns } from '../shared/turns.js';
import { Graph } from './graph/graph.js';
import type { KcsTransmitter } from './graph/kcs-transmitter.js';
import { FADE_SECONDS } from './graph/stage.js';
import type { ServerLoad } from './server/connection.js';
import { provideServers, type Servers } from './server/servers.js';
import type { AudioSettings } from './settings.js';
import type { Taps } from './taps/taps.js';
import type { ChainUnit } from './unit.js';

const RETRY_MS = 1000;
/** Beyond the fade, for it to pass through JACK's buffers. */
const DRAIN_MS = 100;

export interface AudioStatus extends Partial<ServerLoad> {
  readonly state: 'running' | 'starting' | 'none';
  /** scsynth's, when the box started it. */
  readonly pid?: number | null;
  readonly server?: string;
  readonly driver?: string;
  readonly card?: string;
  /** The JACK server's name. */
  readonly jack?: string;
  readonly jackPid?: number;
  /** Units that the sound passes by, since the server would not load them. */
  readonly bypassed?: readonly string[];
  readonly fault?: string;
}

/** Keeps a live scsynth playing the chain. */
export class LiveAudio {
  private servers: Servers | undefined;
  private graph: Graph | undefined;
  private fault: string | undefined;
  private recovery: Promise<void> | undefined;
  private readonly turns = new Turns();
  private readonly stopping = new AbortController();

  constructor(
    private readonly settings: AudioSettings,
    private chain: readonly ChainUnit[],
    private readonly taps: Taps,
    private readonly log: Log,
  ) {}

  async start(): Promise<void> {
    const servers = await provideServers(this.settings, this.log);
    this.servers = servers;
    this.graph = new Graph(servers.connection);
    try {
      await this.reconcile();
    } catch (error) {
      await this.release();
      throw error;
    }
    this.fault = undefined;
    void servers.scsynth?.ended.then(() => {
      if (this.servers === servers) this.recovery = this.recover();
    });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.recovery;
    if (this.graph) {
      this.graph.fadeOut();
      await sleep(FADE_SECONDS * 1000 + DRAIN_MS);
    }
    await this.release();
  }

  async setChain(chain: readonly ChainUnit[]): Promise<void> {
    this.chain = chain;
    await this.reconcile();
  }

  transmitterOf(unit: string): KcsTransmitter | undefined {
    return this.graph?.transmitterOf(unit);
  }

  panic(): void {
    this.graph?.panic();
  }

  parameterChanged(parameter: Parameter): void {
    this.graph?.parameterChanged(parameter);
  }

  perform(unit: string, action: string, value: Uint8Array): void {
    if (!this.graph) throw new UserError('The sound server is starting.', 'Try again.');
    this.graph.perform(unit, action, value);
  }

  async status(): Promise<AudioStatus> {
    if (!this.servers) return { state: 'starting', pid: null, fault: this.fault };
    const { connection, scsynth, jack } = this.servers;
    const load = await connection.load(RETRY_MS).catch(() => undefined);
    return {
      state: load ? 'running' : 'starting',
      pid: scsynth?.pid ?? null,
      server: describeEndpoint(connection.endpoint),
      driver: jack?.driver,
      card: jack?.card,
      jack: jack?.name,
      jackPid: jack?.child?.pid,
      bypassed: this.graph?.rejected,
      ...load,
    };
  }

  private reconcile(): Promise<void> {
    return this.turns.take(async () => {
      const { graph, servers } = this;
      if (!graph || !servers) return;
      await graph.reconcile(this.chain);
      this.reportRejected(graph.rejected, servers);
      this.taps.attach(graph, servers.connection.endpoint);
    });
  }

  private async recover(): Promise<void> {
    const { signal } = this.stopping;
    if (!signal.aborted) this.log('scsynth stopped; starting it again');
    await this.release();
    while (!signal.aborted && !this.servers) {
      await this.start().catch(async (error: unknown) => {
        if (messageOf(error) !== this.fault) this.log(messageOf(error));
        this.fault = messageOf(error);
        await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
      });
    }
  }

  private async release(): Promise<void> {
    const { servers, graph } = this;
    this.servers = this.graph = undefined;
    this.taps.detach();
    graph?.free();
    await servers?.stop();
  }

  private reportRejected(units: readonly string[], { scsynth }: Servers): void {
    const missing = /UGen '\w+' not installed/.exec(scsynth?.output ?? '')?.[0];
    for (const unit of units) {
      this.log(`scsynth rejected ${unit}, so it is bypassed: ${missing ?? 'see its own output'}.`);
    }
  }
}
