import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as msg from '@supercollider/server/lib/osc/msg.js';
import { PACKAGE_ROOT } from '../../shared/paths.js';
import type { SynthServer } from '../synth-server.js';
import { uniquelyNamed, type SynthDef } from '../synthdef.js';

/** One of the SynthDefs that join units together. */
export function wiringDef(name: 'input' | 'link' | 'tap' | 'meter'): SynthDef {
  return uniquelyNamed(name, readFileSync(join(PACKAGE_ROOT, 'units', name, `${name}.scsyndef`)));
}

/** The SynthDefs that one server has accepted. */
export class Definitions {
  private readonly loaded = new Set<string>();

  constructor(
    private readonly server: SynthServer,
    private readonly nextNode: () => number,
  ) {}

  /** Returns whether the server took it. */
  async load({ name, bytes }: SynthDef): Promise<boolean> {
    if (this.loaded.has(name)) return true;
    this.server.send([msg.defRecv(bytes).call]);
    await this.server.sync();
    // scsynth answers "done" even when it rejects a definition, so make a synth that never runs.
    const probe = this.nextNode();
    this.server.send([msg.synthNew(name, probe), msg.nodeFree(probe)]);
    const failures = await this.server.sync();
    if (failures.some((failure) => failure.startsWith('/s_new'))) return false;
    this.loaded.add(name);
    return true;
  }
}
