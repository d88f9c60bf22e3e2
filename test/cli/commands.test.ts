import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { SCRIPT_VARIABLES, manifestPath, root } from '../../src/cli/installation.ts';
import { SCORIA, scoria, start, temporaryFolder } from './support.ts';

test.for([
  [['--version'], `${version}\n`],
  [['run', '--help'], expect.stringContaining('--timeout <seconds>')],
  [['manifest'], `${manifestPath}\n`],
] as [string[], string][])('scoria %j answers on stdout', async ([args, stdout]) => {
  expect(await scoria(args)).toEqual({ status: 0, stdout, stderr: '' });
});

test.for([
  [['run'], {}, 'name a program'],
  [['run', '--frames', '3', 'true'], {}, '--frames needs --capture'],
  [['run', 'true'], { SCORIA_TIMEOUT: '5s' }, 'SCORIA_TIMEOUT takes a number of seconds, not "5s"'],
  [['env', 'extra'], {}, 'env does not take the argument "extra"'],
] as [string[], NodeJS.ProcessEnv, string][])('scoria %j is refused', async ([args, env, why]) => {
  const stderr = expect.stringMatching(`^scoria: ${why}.*\n$`);
  expect(await scoria(args, { env })).toEqual({ status: 1, stdout: '', stderr });
});

test('a shell reads back what `env` prints, whatever a path holds', async () => {
  const cache = '/it\'s a "$HOME" `folder`';
  const script = 'eval "$("$@")" && printenv SCORIA_CACHE VK_DRIVER_FILES';
  const { outcome } = start(['sh', '-c', script, 'sh', ...SCORIA, 'env', '--cache', cache]);
  expect(await outcome).toMatchObject({ status: 0, stdout: `${cache}\n${manifestPath}\n` });
});

test('the loader finds a registered Scoria, until it is unregistered', async () => {
  const env = { HOME: temporaryFolder() };
  const devices = async () => (await start(['vulkaninfo', '--summary'], { env }).outcome).stdout;
  expect(await scoria(['register'], { env })).toMatchObject({ status: 0 });
  expect(await devices()).toMatch(/deviceName += Scoria/);
  expect(await scoria(['unregister'], { env })).toMatchObject({ status: 0 });
  expect(existsSync(join(env.HOME, '.local/share/vulkan/icd.d/scoria_icd.json'))).toBe(false);
});

test('the doctor draws a triangle', async () => {
  const stdout = expect.stringMatching(/^ok +triangle +drawn by Scoria/m);
  expect(await scoria(['doctor'])).toMatchObject({ status: 0, stdout });
});

test('the doctor gives a cure for each failure, and skips what depends on it', async () => {
  const env = { XDG_DATA_HOME: temporaryFolder(), SCORIA_THREADS: '0' };
  const registered = join(env.XDG_DATA_HOME, 'vulkan/icd.d/scoria_icd.json');
  mkdirSync(dirname(registered), { recursive: true });
  writeFileSync(registered, JSON.stringify({ ICD: { library_path: '/moved/away.so' } }));
  const { status, stdout } = await scoria(['doctor'], { env });
  expect(status).toBe(1);
  expect(stdout).toMatch(/^FAIL +settings +SCORIA_THREADS takes.*\n +Cure: /m);
  expect(stdout).toMatch(/^skip +triangle/m);
  expect(stdout).toMatch(/^warn +registration.*\n +Cure: run `scoria register`/m);
});

test('the module is imported by its name', async () => {
  const script = `import { manifestPath, environment } from 'scoria';
    console.log(manifestPath, environment({ threads: 2 }).SCORIA_THREADS);`;
  const node = [process.execPath, '--input-type=module', '-e', script];
  const { outcome } = start(node, { cwd: root });
  expect(await outcome).toEqual({ status: 0, stdout: `${manifestPath} 2\n`, stderr: '' });
});

test("a build waits for the holder of the lock, and not past the holder's death", async () => {
  const lock = join(temporaryFolder(), 'lock');
  const script = `import { lockUntilExit } from './scripts/build/lock.ts';
    lockUntilExit(process.argv[1]);
    console.log('locked');
    process.stdin.resume();`;
  const node = [process.execPath, '--import', 'tsx', '--input-type=module', '-e', script, lock];
  const contend = () => start(node, { cwd: root, env: SCRIPT_VARIABLES });
  const nextOutput = ({ child }: ReturnType<typeof start>) =>
    new Promise((resolve) => child.stdout.once('data', (text) => resolve(String(text))));

  const first = contend();
  expect(await nextOutput(first)).toBe('locked\n');
  const second = contend();
  expect(await nextOutput(second)).toMatch(/^Waiting.*\n$/);
  first.child.kill('SIGKILL');
  expect(await nextOutput(second)).toBe('locked\n');
});
