// The host is left as it was, whatever kind of program it is.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root } from '../../scripts/build/shell.ts';
import { distributionNode } from './distribution-node.ts';
import { buildHost, run, runCase, runQuietCase, shim, start, temporaryFolder } from './run-host.ts';

test('signals, stdio, limits, locale, folder and float mode are unchanged', () =>
  runCase('process_state', { env: { LC_ALL: 'C.UTF-8' } }));

test("threads are named, block the host's signals and follow SCORIA_THREADS", async () => {
  const count = async (SCORIA_THREADS: string) =>
    Number((await runQuietCase('driver_threads', { env: { SCORIA_THREADS } })).stdout);
  expect((await count('5')) - (await count('1'))).toBe(4);
});

test('an idle driver uses no CPU', () => runQuietCase('idle_without_cpu'));

test("Node's variables and the working folder have no effect", async () => {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'node_modules'));
  const traps = ['driver.js', 'node_modules/fs.js', 'package.json', 'scoria-node.so', 'trap.js'];
  for (const name of traps) writeFileSync(join(cwd, name), 'process.abort()');
  const env = {
    NODE_OPTIONS: '--require ./trap.js --max-old-space-size=1 --no-such-option',
    NODE_DEBUG: '*',
    NODE_DEBUG_NATIVE: 'CODE_CACHE,MKSNAPSHOT,DIAGNOSTICS',
    NODE_V8_COVERAGE: join(cwd, 'coverage'),
    NODE_PATH: cwd,
    NODE_CHANNEL_FD: '1',
    NODE_UNIQUE_ID: '1',
    NODE_EXTRA_CA_CERTS: '/absent',
    NODE_ICU_DATA: '/absent',
    NODE_PENDING_DEPRECATION: '1',
    OPENSSL_CONF: join(cwd, 'trap.js'),
  };
  expect((await runQuietCase('computes', { env, cwd })).stdout).toBe('');
  expect(readdirSync(cwd)).toHaveLength(traps.length);
  await runCase('process_state', { env, cwd });
});

test('the shim exports only the three vk_icd functions, and needs only libc', async () => {
  const { stdout: symbols } = await run(['nm', '-D', '--defined-only', '-j', shim]);
  expect(symbols.trim().split('\n')).toEqual([
    'vk_icdGetInstanceProcAddr',
    'vk_icdGetPhysicalDeviceProcAddr',
    'vk_icdNegotiateLoaderICDInterfaceVersion',
  ]);
  const { stdout: dynamic } = await run(['readelf', '-d', shim]);
  expect(dynamic.match(/(?<=Shared library: \[).*(?=\])/g)).toEqual(['libc.so.6']);
});

describe('it computes inside', () => {
  const library = () => buildHost('-shared', '-fPIC');

  async function runInNode(node: string): Promise<void> {
    const script = `
      const runCase = require('koffi').load(process.argv[1]).func('int run_case(const char *)');
      process.exitCode = runCase('computes') + runCase('first_call_on_small_thread');
      setTimeout(() => console.log('still alive'));`;
    const outcome = await run([node, '-e', script, library()], { cwd: root });
    expect(outcome).toMatchObject({ stdout: 'still alive\n', stderr: '' });
  }

  test('this Node', () => runInNode(process.execPath));

  test("a Node that is linked to the distribution's libnode", () => runInNode(distributionNode()));

  test('a program that exports a Node-API of its own, as Deno does', async () => {
    const host = buildHost('-rdynamic', '-Wl,--defsym=napi_create_function=main');
    expect((await run([host, 'computes'])).stderr).toBe('');
  });

  test('Python', async () => {
    const script = 'import ctypes, sys; sys.exit(ctypes.CDLL(sys.argv[1]).run_case(b"computes"))';
    expect((await run(['/usr/bin/python3', '-c', script, library()])).stderr).toBe('');
  });

  test('a program under AddressSanitizer, which reports nothing', async () => {
    expect((await run([buildHost('-fsanitize=address'), 'computes'])).stderr).toBe('');
  });

  test("a program under AddressSanitizer, which still finds the program's own leak", async () => {
    const { stderr } = await start([buildHost('-fsanitize=address'), 'leaks_after_computing'])
      .outcome;
    expect(stderr).toMatch(/SUMMARY: AddressSanitizer: \d+ byte\(s\) leaked in \d+ allocation/);
    expect(stderr).not.toContain('scoria-node');
  });

  test('a program with a preloaded jemalloc', async () => {
    const LD_PRELOAD = '/usr/lib/x86_64-linux-gnu/libjemalloc.so.2';
    expect(existsSync(LD_PRELOAD)).toBe(true);
    await runQuietCase('computes', { env: { LD_PRELOAD } });
  });
});
