import * as msg from '@supercollider/server/lib/osc/msg.js';
import { wiringDef, type Definitions } from './definitions.js';
import type { Resources } from './stage.js';

/** Each audio bus is shown on the control bus this much higher. */
const FIRST_LEVEL = 10_000;

/** Peak meters, which are on the server only while somebody reads them. */
export class Meters {
  private readonly nodes = new Map<number, number>();

  constructor(
    private readonly parent: number,
    private readonly resources: Resources,
    private readonly definitions: Definitions,
  ) {}

  /** The levels of just these buses. An empty list takes all the meters away. */
  async read(buses: readonly number[]): Promise<number[]> {
    const { server, nextNode } = this.resources;
    for (const [bus, node] of this.nodes) {
      if (buses.includes(bus)) continue;
      server.send([msg.nodeFree(node)]);
      this.nodes.delete(bus);
    }
    for (const bus of buses.filter((one) => !this.nodes.has(one))) {
      const [def, node] = [wiringDef('meter'), nextNode()];
      await this.definitions.load(def);
      const controls = { in: bus, level: FIRST_LEVEL + bus };
      server.send([msg.synthNew(def.name, node, msg.AddActions.HEAD, this.parent, controls)]);
      this.nodes.set(bus, node);
    }
    if (buses.length === 0) return [];
    return (await server.readControls?.(buses.map((bus) => FIRST_LEVEL + bus))) ?? [];
  }
}
