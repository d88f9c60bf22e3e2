import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../../src/cli/installation.ts';

test('--check fails a faulty draw, and --dump keeps its name out of paths', () => {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-aids-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const dump = join(folder, 'dump');
  const program = [process.execPath, '--import', 'tsx', 'test/cli/faulty-draw.ts'];
  const command = ['package/scoria.js', 'run', '--check', '--dump', dump, ...program];
  const { status, stderr } = spawnSync(process.execPath, command, { cwd: root, encoding: 'utf8' });

  expect(stderr).toMatch(/vertex shader of .*"\.\.\/sky".*offset 8 is outside .*set 0, binding 0/);
  expect(stderr).toMatch(/fragment shader of .*"\.\.\/sky".*unwritten .*binding 1/);
  expect(status).toBe(1);
  expect(readdirSync(folder)).toEqual(['dump']);
  const fragment = readdirSync(dump).find((name) => name.endsWith('-fragment.ir'))!;
  expect(readFileSync(join(dump, fragment), 'utf8').split('\n')[0]).toContain('"../sky"');
});
