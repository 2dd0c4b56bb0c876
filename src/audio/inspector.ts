import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../shared/log.js';
import type { OscMessage } from '../shared/osc.js';
import { costBetween, readEffort, type Effort } from './effort.js';
import type { Graph } from './graph/graph.js';
import type { Connection } from './server/connection.js';
import type { ChainUnit } from './unit.js';

/** A repair is named for this long, so that it can be seen. */
const HOLD_MS = 60_000;
/** Seconds of work for a second of sound. No period is long enough for more. */
const MOST_COST = 0.9;
const MOST_COSTLY_LOOKS = 3;
const TRIAL_MS = 120;

export interface InspectorHost {
  readonly log: Log;
  /** An analyser has spoken. */
  readonly report: (unit: string, value: number) => void;
  /** scsynth's, where that is known. */
  readonly pid: number | null | undefined;
  /** Runs `work` while the graph is not being changed. */
  readonly inTurn: (work: () => Promise<void>) => Promise<void>;
  readonly contain: (unit: string, why: string) => void;
}

/** Watches one server for a tree that is not as it should be, and for units that misbehave. */
export class Inspector {
  private readonly repairs = new Map<string, number>();
  private isAuditWaiting = false;
  private isWeighing = false;
  private effort: Effort | undefined;
  private costlyLooks = 0;

  constructor(
    private readonly connection: Connection,
    private readonly graph: Graph,
    private readonly host: InspectorHost,
  ) {
    connection.onMessage = (message) => this.hear(message);
  }

  get mended(): string[] {
    return [...this.repairs].flatMap(([what, time]) =>
      performance.now() - time < HOLD_MS ? what : [],
    );
  }

  /** The server has few places for subscribers, so one is taken only if a unit may have news. */
  follow(chain: readonly ChainUnit[]): void {
    if (chain.some(({ definition }) => definition.reports ?? !definition.isBuiltIn))
      this.connection.subscribe();
  }

  /** A server that fails meanwhile is left to the heartbeat. */
  look(mayWeigh: boolean): void {
    this.audit();
    if (!mayWeigh || this.isWeighing) return;
    this.isWeighing = true;
    void this.weigh()
      .catch(() => (this.effort = undefined))
      .finally(() => (this.isWeighing = false));
  }

  private hear({ address, args }: OscMessage): void {
    const { graph, host } = this;
    const node = Number(args[0]);
    const blame = (unit: string | undefined, why: string) =>
      unit !== undefined && host.contain(unit, why);
    if (address === '/tapehall/report') host.report(graph.unitAt(node) ?? '', Number(args[2]));
    else if (address === '/tapehall/absurd')
      blame(graph.unitBehind(node), 'it gave an absurd level, or no number');
    else if (address === '/n_off') blame(graph.unitAt(node), 'it paused itself');
    else if (address === '/n_end' && graph.unitAt(node) !== undefined) this.audit();
  }

  private audit(): void {
    if (this.isAuditWaiting) return;
    this.isAuditWaiting = true;
    const work = async () => {
      this.isAuditWaiting = false;
      const { ended, mended } = await this.graph.audit();
      for (const unit of ended) this.host.contain(unit, 'it ended itself');
      for (const what of mended) {
        if (!this.mended.includes(what)) this.host.log(`mended the server's tree: ${what}`);
        this.repairs.set(what, performance.now());
      }
    };
    this.host.inTurn(work).catch(() => undefined);
  }

  private async weigh(): Promise<void> {
    const { pid } = this.host;
    if (!pid) return;
    const before = this.effort;
    this.effort = await readEffort(this.connection, pid);
    const isCostly = before !== undefined && costBetween(before, this.effort) > MOST_COST;
    this.costlyLooks = isCostly ? this.costlyLooks + 1 : 0;
    if (this.costlyLooks < MOST_COSTLY_LOOKS) return;
    await this.host.inTurn(() => this.containCostliest(pid));
    [this.effort, this.costlyLooks] = [undefined, 0];
  }

  /** Holds each unit still for a moment, to see which is missed most. The sound is broken already. */
  private async containCostliest(pid: number): Promise<void> {
    const { connection } = this;
    const costNow = async () => {
      const before = await readEffort(connection, pid);
      await sleep(TRIAL_MS);
      return costBetween(before, await readEffort(connection, pid));
    };
    let best: { unit: string; rest: number } | undefined;
    for (const { group, unit } of this.graph.running.slice(0, -1)) {
      connection.send([['/n_run', group, 0]]);
      const rest = await costNow().finally(() => connection.send([['/n_run', group, 1]]));
      if (!best || rest < best.rest) best = { unit: unit.name, rest };
    }
    // It may have passed, as when a long chord ends.
    if (best && (await costNow()) > MOST_COST)
      this.host.contain(best.unit, 'it overloads the processor');
  }
}
