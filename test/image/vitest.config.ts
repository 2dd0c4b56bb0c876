import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/image/*.test.ts'],
    reporters: ['verbose'],
    // An emulated arm64 machine is slow.
    fileParallelism: false,
    testTimeout: 3_600_000,
    hookTimeout: 1_200_000,
    expect: { poll: { timeout: 600_000, interval: 500 } },
  },
});
