import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { root } from '../../scripts/build/shell.ts';
import { compareWithKnown, parseKnownFailures } from '../../scripts/cts/known-failures.ts';
import { readResults } from '../../scripts/cts/results.ts';
import { Pattern, sample } from '../../scripts/cts/selection.ts';

const folder = mkdtempSync(join(tmpdir(), 'scoria-cts-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

function cts(output: string, ...args: string[]) {
  const suite = ['--deqp-vk', 'test/tools/fake-suite.js', '--timeout', '2', '--output', output];
  return spawnSync(
    process.execPath,
    ['--import', 'tsx', 'scripts/cts/main.ts', ...suite, ...args],
    {
      cwd: root,
      env: { ...process.env, XDG_CACHE_HOME: folder },
      encoding: 'utf8',
    },
  );
}

test('a run outlives a crash and a hang, and its failures can be run again', () => {
  const [first, second] = ['first.json', 'second.json'].map((name) => join(folder, name));
  const run = cts(first, 'api');
  expect(run.status).toBe(1);
  expect(run.stdout).toMatch(/\| total +\| +2 \| +1 \| +1 \| +1 \| +1 \| +40.00% \|/);
  expect(readResults(first).cases).toMatchObject([
    { status: 'pass' },
    { status: 'crash', message: 'the process ended with SIGSEGV' },
    { status: 'fail', message: 'Pixel (1, 2) differs', stderr: 'driver: something is wrong' },
    { status: 'timeout' },
    { status: 'unsupported' },
    { status: 'pass' },
  ]);

  cts(second, '--rerun', first, '--exclude', 'api.*.hangs');
  expect(readResults(second).cases.map(({ status }) => status)).toEqual(['crash', 'fail']);
});

test('a resumed run adds to the results that it finds', () => {
  const output = join(folder, 'resumed.json');
  expect(cts(output, 'api.sample.warns').status).toBe(0);
  expect(cts(output, 'api.sample.warns', 'api.sample.passes', '--resume').status).toBe(0);
  expect(readResults(output).cases.map(({ name }) => name.split('.')[3])).toEqual([
    'warns',
    'passes',
  ]);
});

test('a sample follows its seed, and lies within a larger sample', () => {
  const names = Array.from({ length: 5000 }, (_, index) => `dEQP-VK.api.case_${index}`);
  const chosen = sample(names, 50, 1);
  expect(chosen).toHaveLength(50);
  expect(sample(names, 500, 1)).toEqual(expect.arrayContaining(chosen));
  expect(sample(names, 50, 2).filter((name) => chosen.includes(name)).length).toBeLessThan(5);
});

test('a pattern matches whole parts of a name', () => {
  expect(new Pattern('renderpass').matches('dEQP-VK.renderpass2.a')).toBe(false);
  expect(new Pattern('renderpass*').groups).toEqual(['renderpass', 'renderpass2']);
  expect(new Pattern('dEQP-VK.api.*.b').matches('dEQP-VK.api.a.a.b.c')).toBe(true);
});

test('failures are told apart as new, known and fixed', () => {
  const known = parseKnownFailures('# Too coarse.\napi.old.*\n\n# Too slow.\napi.mended\n');
  const cases = [
    { name: 'dEQP-VK.api.old.a', status: 'fail' },
    { name: 'dEQP-VK.api.mended', status: 'pass' },
    { name: 'dEQP-VK.api.fresh', status: 'crash' },
  ];
  expect(compareWithKnown(cases, known)).toMatchObject({
    newFailures: [cases[2]],
    fixed: [{ cause: 'Too slow.' }],
    knownCount: 1,
  });
  expect(() => parseKnownFailures('api.unexplained')).toThrow('No cause');
});
