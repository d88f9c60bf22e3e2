import { defineConfig } from 'vitest/config';

// Apart from `npm test`, since it downloads packages and builds the driver from nothing.
export default defineConfig({
  test: { include: ['test/cli/install.check.ts'], testTimeout: 1_200_000, hookTimeout: 120_000 },
});
