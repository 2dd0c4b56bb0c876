import * as msg from '@supercollider/server/lib/osc/msg.js';
import type { Command, SynthServer } from '../synth-server.js';
import type { ChainUnit } from '../unit.js';
import { MARGIN_SECONDS } from './leavers.js';
import type { Stage } from './stage.js';

/** The switches that act on the whole chain: those that silence it, and the master's pause. */
export class Switches {
  private pausing: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: SynthServer,
    private readonly graph: { readonly sentinel: number; readonly running: readonly Stage[] },
  ) {}

  /**
   * A switch that silences shuts the master's links, so that tails and loops go too, and the input,
   * so that nothing played meanwhile is left in an echo or a loop.
   */
  muting(chain: readonly ChainUnit[]): Command[] {
    const { sentinel, running } = this.graph;
    const all = chain.flatMap(({ parameters }) => [...parameters.values()]);
    const linkMute = Number(all.some(({ spec, value }) => spec.silences && value === 1));
    const nodes = [sentinel, ...running.slice(-1).map(({ group }) => group)];
    return nodes.map((node) => msg.nodeSet(node, { linkMute }));
  }

  /** The units are stopped once the master has faded, and started before it comes back. */
  followPause(master: ChainUnit['parameters'] | undefined): void {
    const valueOf = (key: string) => master?.get(key)?.value ?? 0;
    const run = (flag: number) =>
      this.server.send(
        this.graph.running.slice(0, -1).map(({ group }) => msg.nodeRun(group, flag)),
      );
    clearTimeout(this.pausing);
    if (valueOf('pause') === 0) run(1);
    else this.pausing = setTimeout(run, (valueOf('fade') + MARGIN_SECONDS) * 1000, 0).unref();
  }

  free(): void {
    clearTimeout(this.pausing);
  }
}
