// Installs the package as its users do. `npm run test:install` runs it.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync } from 'node:fs';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { version } from '../../package.json';
import { root } from '../../src/cli/installation.ts';
import { start } from './support.ts';

const NOBODY = 65534;
const user = process.getuid!() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
const home = mkdtempSync(join(tmpdir(), 'scoria install '));
const project = join(home, 'first project');
const moved = join(home, 'moved project');
const COMMAND = 'node_modules/.bin/scoria';
const PACKAGE = 'node_modules/scoria';
const tarball = join(home, `scoria-${version}.tgz`);
const gitUrl = `git+${pathToFileURL(root)}`;

chmodSync(home, 0o755);
afterAll(() => rmSync(home, { recursive: true }));

function npm(cwd: string, ...args: string[]): void {
  const quiet = ['--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
  execFileSync('npm', [...args, ...quiet], { cwd, stdio: 'pipe' });
  if (user.uid) execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, home]);
}

function newProject(folder: string): string {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

const asUser = (cwd: string, ...command: string[]) =>
  start(command, { cwd, env: { HOME: home }, ...user }).outcome;

const seesScoria = { status: 0, stdout: expect.stringMatching(/deviceName += Scoria/) };

test('a package that cannot be written to says how to build it', async () => {
  npm(root, 'pack', '--pack-destination', home);
  npm(newProject(project), 'install', tarball);
  chmodSync(join(project, PACKAGE), 0o555);
  const outcome = await asUser(project, COMMAND, 'manifest');
  chmodSync(join(project, PACKAGE), 0o755);
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining('as the owner') });
});

test('two first uses at once share one build', async () => {
  const use = () => asUser(project, COMMAND, 'run', 'vulkaninfo', '--summary');
  const outcomes = await Promise.all([use(), use()]);
  const progress = outcomes.map(({ stderr }) => stderr).join('');
  expect(outcomes, progress).toMatchObject([seesScoria, seesScoria]);
  expect(progress.match(/Compiling the runtime/g)).toHaveLength(1);
  expect(progress).toContain('Waiting for another build');
});

test("the driver's bundle is the same as the checkout's", () => {
  const bundle = (folder: string) => readFileSync(join(folder, 'build/driver/driver.js'));
  expect(bundle(join(project, PACKAGE)).equals(bundle(root))).toBe(true);
});

test('it works after a move, with no new build', async () => {
  renameSync(project, moved);
  expect(await asUser(moved, COMMAND, 'doctor')).toMatchObject({ status: 0, stderr: '' });
  expect(await asUser(moved, COMMAND, 'demo', '--size', '64x36')).toMatchObject({ status: 0 });
  expect(existsSync(join(moved, 'demo.png'))).toBe(true);
});

test('the module runs, and has types', async () => {
  const source = `import { manifestPath, environment } from 'scoria';
    console.log(environment({ threads: 2 }).VK_DRIVER_FILES === manifestPath);`;
  writeFileSync(join(moved, 'setup.js'), source);
  expect(await asUser(moved, 'node', 'setup.js')).toMatchObject({ status: 0, stdout: 'true\n' });

  writeFileSync(join(moved, 'setup.ts'), `${source}\nenvironment({ threads: 'two' });`);
  const tsc = [join(root, 'node_modules/.bin/tsc'), '--strict', '--noEmit', '--skipLibCheck'];
  const { outcome } = start([...tsc, '--module', 'nodenext', 'setup.ts'], { cwd: moved });
  expect((await outcome).stdout).toMatch(/^setup.ts\(3,\d+\): error TS2322: .*\n$/);
});

test('the doctor finds a damaged libnode', async () => {
  const libnode = join(moved, PACKAGE, 'build/driver/lib/scoria-node.so');
  renameSync(libnode, `${libnode}.whole`);
  writeFileSync(libnode, '');
  const outcome = await asUser(moved, COMMAND, 'doctor');
  renameSync(`${libnode}.whole`, libnode);
  expect(outcome).toMatchObject({ status: 1, stdout: expect.stringMatching(/^FAIL +libnode/m) });
});

// Each is lent the finished native build, which would otherwise take most of the time.
test.for([
  ['a tarball, globally', tarball, true],
  ['a git URL, locally', gitUrl, false],
  ['a git URL, globally', gitUrl, true],
] as const)('it installs from %s', async ([name, source, isGlobal]) => {
  const folder = newProject(join(home, name));
  npm(folder, 'install', source, ...(isGlobal ? ['--global', '--prefix', folder] : []));
  const installed = join(folder, isGlobal ? 'lib' : '', PACKAGE);
  cpSync(join(moved, PACKAGE, 'build/driver'), join(installed, 'build/driver'), {
    recursive: true,
  });
  const command = join(folder, isGlobal ? 'bin/scoria' : COMMAND);
  expect(await asUser(home, command, 'run', 'vulkaninfo', '--summary')).toMatchObject(seesScoria);
});
