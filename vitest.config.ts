import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // A process for each file: the loader reads the real environment, and a crash stays local.
    pool: 'forks',
    maxWorkers: '100%',
    env: { SCORIA_CACHE: 'off' },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // The generated ABI is large, and transforming it would otherwise begin every run.
    experimental: { fsModuleCache: true },
  },
});
