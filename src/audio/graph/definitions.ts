import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as msg from '@supercollider/server/lib/osc/msg.js';
import { PACKAGE_ROOT } from '../../shared/paths.js';
import type { SynthServer } from '../synth-server.js';
import { uniquelyNamed, type SynthDef } from '../synthdef.js';

/** Small enough for the server's receive buffer. */
const MOST_BYTES_AT_ONCE = 65_536;

/** One of the SynthDefs that join units together. */
export function wiringDef(name: 'input' | 'link' | 'tap' | 'meter' | 'cue' | 'ping'): SynthDef {
  return uniquelyNamed(name, readFileSync(join(PACKAGE_ROOT, 'units', name, `${name}.scsyndef`)));
}

/** The SynthDefs that one server has accepted. */
export class Definitions {
  private readonly loaded = new Set<string>();

  constructor(
    private readonly server: SynthServer,
    private readonly nextNode: () => number,
  ) {}

  /** Returns whether the server took them all. */
  async load(...defs: readonly SynthDef[]): Promise<boolean> {
    const wanted = defs.filter(({ name }) => !this.loaded.has(name));
    if (wanted.length === 0) return true;
    let unconfirmed = 0;
    for (const { bytes } of wanted) {
      if (unconfirmed + bytes.length > MOST_BYTES_AT_ONCE) {
        await this.server.sync();
        unconfirmed = 0;
      }
      this.server.send([msg.defRecv(bytes).call]);
      unconfirmed += bytes.length;
    }
    // Whatever has failed until now is no fault of these.
    await this.server.sync();
    // scsynth answers "done" even when it rejects a definition, so make a synth that never runs.
    this.server.send(
      wanted.flatMap(({ name }) => {
        const probe = this.nextNode();
        return [msg.synthNew(name, probe), msg.nodeFree(probe)];
      }),
    );
    const failures = await this.server.sync();
    if (failures.some((failure) => failure.startsWith('/s_new'))) return false;
    for (const { name } of wanted) this.loaded.add(name);
    return true;
  }
}
