import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { formatPrint } from '../../src/shader/printf.ts';

const program = fileURLToPath(new URL('support/faulty-program.ts', import.meta.url));
const PRINTED = ['scoria: id 01: 1.0, -0.3, 100000000', 'scoria: id 05: 5.0, -0.3, 500000000'];

function run(settings: Record<string, string>) {
  const options = {
    env: { ...process.env, ...settings },
    encoding: 'utf8',
    timeout: 100_000,
  } as const;
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', 'tsx', program], options);
  return { stdout, lines: stderr.trimEnd().split('\n') };
}

test('debugPrintfEXT prints with no setting', { timeout: 120_000 }, () => {
  expect(run({}).lines).toEqual(PRINTED);
});

test('SCORIA_CHECK reports each fault once, and nothing else', { timeout: 120_000 }, () => {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-check-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const report = join(folder, 'report');
  const { stdout, lines } = run({ SCORIA_CHECK: '1', SCORIA_CHECK_REPORT: report });
  const faults = [
    /index 9 is outside an array of 9, by invocation \(9, 0, 0\), at SPIR-V word \d+$/,
    /write of 4 bytes at offset 48 is outside the 48 bytes of a shared variable/,
    /write of texel \(13, 1\) is outside the 13×2 image at set 0, binding 1/,
    /shader of ComputePipeline .*offset 40 is outside the 40 bytes of the buffer at set 0, binding 0/,
    /read of 404 bytes at offset 0 is outside the 4 bytes .* at far\.comp:42$/,
  ];
  expect(lines).toEqual([...PRINTED, ...faults.map((fault) => expect.stringMatching(fault))]);
  expect(stdout).toBe('7777777777\n');
  const recorded = lines.slice(PRINTED.length).map((line) => line.replace('scoria: ', ''));
  expect(readFileSync(report, 'utf8')).toBe(`${recorded.join('\n')}\n`);
});

test.each([
  ['%d%%', -3n, '-3%'],
  ['%u', -1n, '4294967295'],
  ['%-4X|', 255n, 'FF  |'],
  ['%+06.1f', 2.5, '+002.5'],
  ['%e', 1234.5, '1.234500e+03'],
  ['%g', 0.5, '0.5'],
  ['%G', 1e-7, '1E-07'],
  ['%f %d', -Infinity, '-inf %d'],
])('"%s" formats as in C', (format, value, text) => {
  expect(formatPrint(format, [{ components: [value], bits: 32 }])).toBe(text);
});
