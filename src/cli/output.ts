import type { Command } from 'commander';

export interface JsonOption {
  readonly json?: boolean;
}

export function print(text: string): void {
  if (text !== '') process.stdout.write(`${text}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function report(options: JsonOption, data: unknown, text: () => string): void {
  print(options.json ? JSON.stringify(data) : text());
}

/** Text from a device or a tape must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\uFFFD');
}

export function table(rows: readonly (readonly string[])[]): string {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = rows[0]?.map((_, column) => width(column)) ?? [];
  const line = (row: readonly string[]) => row.map((cell, at) => cell.padEnd(widths[at] ?? 0));
  return rows.map((row) => line(row).join('  ').trimEnd()).join('\n');
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Adds a command that takes `--json` and shows examples in its help. */
export function addCommand(
  parent: Command,
  usage: string,
  description: string,
  examples: readonly string[],
): Command {
  const shown = examples.map((example) => `  tapehall ${example}`).join('\n');
  return parent
    .command(usage)
    .description(description)
    .option('--json', 'report as JSON')
    .addHelpText('after', `\nExamples:\n${shown}`);
}
