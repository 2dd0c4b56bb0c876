import type { Command } from 'commander';
import { follow } from '../../box/api/client.js';
import type { MonitorEvent } from '../../box/api/protocol.js';
import { addCommand, printable, report, type JsonOption } from '../output.js';

function describeEvent({ device, element, value, raw, steps }: MonitorEvent): string {
  const amount = steps === undefined ? value.toFixed(3) : `${steps > 0 ? '+' : ''}${steps}`;
  return `${printable(`${device}.${element}`).padEnd(24)} ${amount.padStart(5)}  raw ${raw}`;
}

export function addMonitor(program: Command): void {
  addCommand(program, 'monitor', 'show each element as it moves', ['monitor']).action(
    (options: JsonOption) =>
      follow('monitor', {}, (event) => {
        report(options, event, () => describeEvent(event));
        return process.stdout.writable;
      }),
  );
}
