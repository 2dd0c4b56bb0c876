import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { call } from '../../box/api/client.js';
import { addCommand, count, report, type JsonOption } from '../output.js';

export function addKcs(program: Command): void {
  const kcs = program.command('kcs').description('the Kansas City Standard tape modem');

  addCommand(kcs, 'send <text...>', 'send text through the running box; "-" sends stdin', [
    'kcs send HELLO WORLD',
    'kcs send - < program.bin',
  ])
    .option('--unit <name>', 'which modem, if the chain has several')
    .action(async (words: string[], options: JsonOption & { unit?: string }) => {
      const text = words.join(' ');
      const bytes = text === '-' ? await buffer(process.stdin) : Buffer.from(text);
      const sent = await call('kcsSend', { unit: options.unit, base64: bytes.toString('base64') });
      report(options, sent, () => `${count(sent.bytes, 'byte')} queued on ${sent.unit}`);
    });
}
