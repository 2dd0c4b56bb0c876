import { readFileSync } from 'node:fs';

/** The processes that run modules for a box, or for this test. */
export function moduleProcesses(parent = process.pid) {
  const children = readFileSync(`/proc/${parent}/task/${parent}/children`, 'utf8').match(/\d+/g);
  return (children ?? []).map(Number).filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('modules/inside');
    } catch {
      return false;
    }
  });
}
