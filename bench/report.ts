import { table } from '../src/cli/output.js';

export function printTable(title: string, rows: readonly (readonly string[])[]): void {
  console.log(`\n${title}\n\n${table(rows)}`);
}

/** Prints a figure beside its target. A miss makes the benchmark exit with 1. */
export function verdict(name: string, figure: string, target: string, holds: boolean): void {
  console.log(`${holds ? 'ok  ' : 'MISS'}  ${name}: ${figure} (${target})`);
  if (!holds) process.exitCode = 1;
}
