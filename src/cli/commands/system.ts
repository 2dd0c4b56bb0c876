import type { Command } from 'commander';
import { print, warn } from '../output.js';

const api = () => import('../../box/api/system.js');

export function addSystem(program: Command): void {
  const system = program
    .command('system', { hidden: true })
    .description("used by a box's services");
  system
    .command('wait-for-card')
    .action(async () => print((await (await api()).waitForCard(warn)).join(' ')));
  system
    .command('settings <boot> <out>')
    .action(async (boot: string, out: string) => (await api()).applySettings(boot, out));
}
