import fc from 'fast-check';
import { beforeEach, vi } from 'vitest';
import { tempFolder } from './files.js';

// FUZZ_RUNS turns the quick, seeded property tests into a long search with fresh seeds.
const runs = Number(process.env.FUZZ_RUNS);
fc.configureGlobal(runs ? { numRuns: runs } : { seed: 1977, numRuns: 200 });

beforeEach(() => {
  vi.unstubAllEnvs();
  process.env.TAPEHALL_HOME = tempFolder();
  // No test may reach a JACK server or PipeWire that the developer has running.
  process.env.JACK_DEFAULT_SERVER = 'tapehall-test-none';
  process.env.PIPEWIRE_REMOTE = 'tapehall-test-none';
});
