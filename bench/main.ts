import { requireName } from '../src/shared/names.js';
import { benchModem } from './modem.js';
import { benchReverb } from './reverb.js';

const BENCHES = { reverb: benchReverb, modem: benchModem };

const all = Object.keys(BENCHES) as (keyof typeof BENCHES)[];
const asked = process.argv.slice(2).map((name) => requireName('benchmark', name, all));
for (const name of asked.length > 0 ? asked : all) await BENCHES[name]();
