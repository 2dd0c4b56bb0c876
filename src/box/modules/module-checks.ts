import type { Check } from '../api/protocol.js';
import { fault } from '../health/checks.js';
import type { Rig } from '../resolve/rig.js';

/** The functions and parsers that have been stopped, for `doctor`. */
export const moduleChecks = ({ modules }: Rig): Check[] =>
  modules
    .stops()
    .map(({ file, problem, fix }) => fault(file, problem, `${fix} Mend it, and save.`));
