import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { cpu } from '../../src/cli/doctor/checks.ts';
import { environment } from '../../src/cli/environment.ts';
import { manifestPath, root } from '../../src/cli/installation.ts';
import { ENVIRONMENT_OPTIONS, SETTINGS, optionName, parseOptions } from '../../src/cli/options.ts';
import { RUN_OPTIONS } from '../../src/cli/run.ts';

const parse = (line: string) => parseOptions(line.split(' '), RUN_OPTIONS);
const read = (path: string) => readFileSync(join(root, path), 'utf8');

afterEach(() => void vi.unstubAllEnvs());

test.for([
  ['--threads 2 --gl app --threads 9', { threads: '2', gl: true }, ['app', '--threads', '9']],
  ['--timeout=1.5 app -- -x', { timeout: '1.5' }, ['app', '--', '-x']],
  ['--capture-exit app', { captureExit: true }, ['app']],
  ['-- --gl', {}, ['--gl']],
] as const)('options end where the program begins: %s', ([line, values, rest]) => {
  expect(parse(line)).toEqual({ values, rest });
});

test.for([
  ['--thread 2 app', 'there is no option --thread'],
  ['-x app', 'there is no option -x'],
  ['--constructor app', 'there is no option --constructor'],
  ['--threads', '--threads needs a value'],
  ['--cache --gl app', '--cache needs a value'],
  ['--gl=yes app', '--gl takes no value'],
])('%s is refused', ([line, reason]) => {
  expect(() => parse(line)).toThrow(reason);
});

test('options become variables, with absolute paths', () => {
  expect(environment({ threads: 3, cache: 'here', check: true, gl: true })).toMatchObject({
    VK_DRIVER_FILES: manifestPath,
    VK_ICD_FILENAMES: manifestPath,
    SCORIA_THREADS: '3',
    SCORIA_CACHE: resolve('here'),
    SCORIA_CHECK: '1',
    MESA_LOADER_DRIVER_OVERRIDE: 'zink',
  });
  expect(environment()).not.toHaveProperty('MESA_LOADER_DRIVER_OVERRIDE');
});

test('a wrong value is refused under the name that it came by', () => {
  expect(() => environment({ threads: 0 })).toThrow('--threads takes a whole number');
  expect(() => environment({ thread: 2 })).toThrow('there is no option "thread"');
  vi.stubEnv('SCORIA_THREADS', 'many');
  expect(() => environment()).toThrow(/^SCORIA_THREADS takes .*, not "many"$/);
  expect(environment({ threads: 2 }).SCORIA_THREADS).toBe('2');
});

test("the module's types and the docs have every option", () => {
  const typed = read('package/index.d.ts').match(/\w+(?=\?: (?!Options))/g)!;
  expect(typed.sort()).toEqual(Object.keys(ENVIRONMENT_OPTIONS).sort());
  for (const name in RUN_OPTIONS)
    expect(read('docs/command.md')).toContain(`\`--${optionName(name)}`);
  for (const [, { variable }] of SETTINGS) expect(read('docs/settings.md')).toContain(variable);
});

test('the doctor names what a CPU lacks', () => {
  const cpuinfo = (flags: string) => `model name\t: Example\nflags\t\t: ${flags}\n`;
  expect(cpu(cpuinfo('fma f16c avx2 bmi2'))).toMatch(/^Example, with avx2/);
  expect(() => cpu(cpuinfo('avx f16c fma4 bmi2'))).toThrow('Example lacks avx2, fma,');
});
