import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { SCRIPT_VARIABLES, scriptArguments } from '../../src/cli/installation.ts';
import { SCORIA, scoria, start, temporaryFolder } from './support.ts';

test('a program sees Scoria alone, whichever driver was chosen before', async () => {
  const env = { VK_DRIVER_FILES: '/nowhere.json' };
  const { status, stdout } = await scoria(['run', 'vulkaninfo', '--summary'], { env });
  expect(status).toBe(0);
  expect(stdout.match(/(?<=deviceName += )\w+/g)).toEqual(['Scoria']);
});

test('arguments, input, output and the exit code pass through', async () => {
  const script = 'cat; echo "$SCORIA_THREADS $1"; exit 7';
  const program = ['sh', '-c', script, 'sh', '--help'];
  const { child, outcome } = start([...SCORIA, 'run', '--threads', '3', ...program]);
  child.stdin.end('input ');
  expect(await outcome).toEqual({ status: 7, stdout: 'input 3 --help\n', stderr: '' });
});

test.for(['TERM', 'KILL', 'ABRT', 'SEGV', 'PIPE', 'USR1'])(
  'a program that dies of SIG%s ends the command the same way',
  async (signal) => {
    const script = `ulimit -c 0; kill -${signal} $$`;
    const outcome = await scoria(['run', 'sh', '-c', script]);
    expect(outcome).toMatchObject({ status: `SIG${signal}`, stderr: '' });
  },
);

test.for([
  ['the command', 1],
  ['its whole group', -1],
] as const)('a signal to %s reaches the program once', async ([, sign]) => {
  const counter = `let count = 0;
    process.on('SIGINT', () => count++ || setTimeout(() => process.exit(10 + count), 500));
    setTimeout(() => {}, 50_000);
    console.log('ready');`;
  const command = [...SCORIA, 'run', process.execPath, '-e', counter];
  const { child, outcome } = start(command, { detached: true });
  await once(child.stdout, 'data');
  process.kill(sign * child.pid!, 'SIGINT');
  expect(await outcome).toMatchObject({ status: 11 });
});

test('a missing program gives 127', async () => {
  const stderr = 'scoria: cannot run no-such-program: there is no such program\n';
  expect(await scoria(['run', 'no-such-program'])).toMatchObject({ status: 127, stderr });
});

test('--capture gives a picture of vkcube with no display, and leaves nothing else', async () => {
  const cwd = temporaryFolder();
  const args = ['run', '--capture', 'out', '--frames', '10', 'vkcube'];
  expect(await scoria(args, { cwd, env: { TMPDIR: cwd } })).toMatchObject({ status: 0 });
  expect(readdirSync(cwd).filter((name) => name.startsWith('scoria'))).toEqual([]);
  const last = readdirSync(join(cwd, 'out')).sort().at(-1)!;
  const { data } = PNG.sync.read(readFileSync(join(cwd, 'out', last)));
  const colors = new Set(new Uint32Array(Uint8Array.from(data).buffer));
  expect(colors.size).toBeGreaterThan(100);
});

test.for([
  [3, 0, /^$/],
  [4, 1, /--check found 1 fault\n$/],
] as const)('with --check, a write to element %d of 4 gives %d', async ([index, status, text]) => {
  const program = [process.execPath, ...scriptArguments('test/cli/write-element.ts'), `${index}`];
  const outcome = await scoria(['run', '--check', ...program], { env: SCRIPT_VARIABLES });
  expect(outcome).toMatchObject({ status, stderr: expect.stringMatching(text) });
});
