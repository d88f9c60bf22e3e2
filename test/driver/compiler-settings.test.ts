import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { disassemble } from '../x64/support/disassemble.ts';

const script = fileURLToPath(new URL('scenes/print-samples.ts', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'scoria-dump-'));
afterAll(() => rmSync(folder, { recursive: true }));

function runSamples(settings: Record<string, string>) {
  const options = {
    env: { ...process.env, ...settings },
    encoding: 'utf8',
    timeout: 50_000,
  } as const;
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', 'tsx', script], options);
  expect(stdout, stderr).not.toBe('');
  return { ...JSON.parse(stdout), stderr };
}

test('the interpreter gives the same bits as compiled code', { timeout: 120_000 }, () => {
  const compiled = runSamples({ SCORIA_DEBUG: 'verify' });
  expect(compiled.sums.slice(0, 4)).toEqual([68, 66, 55, 45]);
  // Nothing is compiled, so nothing is dumped.
  const unused = join(folder, 'unused');
  expect(runSamples({ SCORIA_DEBUG: 'interpret', SCORIA_DUMP: unused })).toEqual(compiled);
  expect(readdirSync(folder)).not.toContain('unused');
});

test('SCORIA_DUMP writes the IR and the code of each routine, and names its pipeline', () => {
  const target = join(folder, 'new', 'folder');
  runSamples({ SCORIA_DUMP: target });
  const fileOf = (ending: string) =>
    join(
      target,
      readdirSync(target).find((name) => name.endsWith(ending))!,
    );
  expect(readFileSync(fileOf('-compute-shader.ir'), 'utf8')).toMatch(/^\/\/ .*Pipeline.*\nfunc /);
  expect(readFileSync(fileOf('-fragment.ir'), 'utf8')).toContain('VF32 = Fma');
  const code = disassemble(readFileSync(fileOf('-compute-shader.bin'))).map(({ text }) => text);
  expect(code.some((text) => text.startsWith('lock cmpxchg'))).toBe(true);
});

test('a dump that cannot be written is reported once, and the work goes on', () => {
  const { sums, stderr } = runSamples({ SCORIA_DUMP: join(script, 'below a file') });
  expect(sums[0]).toBe(68);
  expect(stderr.match(/cannot write to SCORIA_DUMP/g)).toHaveLength(1);
});
