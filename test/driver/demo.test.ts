import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { prepareFrame } from '../../src/cli/demo/frame.ts';
import { assertSimilar, Picture, referenceGpu, testedManifest } from '../support/index.ts';

function scoria(...args: string[]) {
  const main = fileURLToPath(new URL('../../src/cli/main.ts', import.meta.url));
  const options = { encoding: 'utf8', timeout: 100_000 } as const;
  return spawnSync(process.execPath, ['--import', 'tsx', main, ...args], options);
}

test("the demo writes a PNG that agrees with lavapipe's picture", { timeout: 180_000 }, () => {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-demo-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const output = join(folder, 'demo.png');
  const run = scoria('demo', '--size', '320x180', '--output', output, '--driver', testedManifest);
  expect(run).toMatchObject({ status: 0, stderr: '' });

  const { width, height, data } = PNG.sync.read(readFileSync(output));
  const frame = prepareFrame(referenceGpu(), 320, 180);
  referenceGpu().run(frame.record);
  // The rock's bumps come from derivatives, which drivers may take coarsely or finely.
  const tolerance = { channel: 12, outliers: 0.05 };
  assertSimilar('demo', new Picture(width, height, data), Picture.of(frame.output), tolerance);
});

test.each([
  [['demo', '--size', '9'], '--size takes two sides'],
  [['demo', '--driver', 'missing.json'], 'there is no manifest at missing.json'],
  [['draw'], 'there is no command "draw"'],
])('scoria %j is refused with the reason', (args, reason) => {
  expect(scoria(...args)).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
});
