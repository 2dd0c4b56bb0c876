import type { Command } from 'commander';
import { addReceiving } from './receiving.js';
import { addSending } from './sending.js';

export function addKcs(program: Command): void {
  const kcs = program.command('kcs').description('the Kansas City Standard tape modem');
  addSending(kcs);
  addReceiving(kcs);
}
