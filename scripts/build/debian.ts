// Debian packages: unpacked into the build folder, which needs no root, or installed.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BuildError, attempt, buildFolder, run } from './shell.ts';

const aptFolder = join(buildFolder, 'apt');
let aptOptions: string[] = [];

export function isInstalled(name: string): boolean {
  const status = attempt(['dpkg-query', '-W', '-f=${db:Status-Status}\\n', name]);
  return status?.split('\n').includes('installed') ?? false;
}

/** The system's package lists may be missing or stale, and only root can update them. */
function usePrivateLists(): void {
  console.log('Reading the package lists');
  mkdirSync(join(aptFolder, 'lists/partial'), { recursive: true });
  aptOptions = ['-o', `Dir::State::Lists=${aptFolder}/lists`, '-o', `Dir::Cache=${aptFolder}`];
  run(['apt-get', ...aptOptions, 'update']);
}

function download(names: string[]): string[] {
  const cwd = join(aptFolder, 'downloads');
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  const command = (): string[] => ['apt-get', ...aptOptions, 'download', ...names];
  if (aptOptions.length === 0 && attempt(command(), { cwd }) === undefined) usePrivateLists();
  if (readdirSync(cwd).length === 0) run(command(), { cwd });
  return readdirSync(cwd).map((archive) => join(cwd, archive));
}

/** Unpacks a package into `folder`, and gives the names of the packages that it depends on. */
export function unpack(name: string, folder: string): string[] {
  console.log(`Fetching ${name}`);
  try {
    const [archive] = download([name]);
    run(['dpkg-deb', '-x', archive, folder]);
    return run(['dpkg-deb', '-f', archive, 'Depends']).match(/(?<=^|, )[\w.+-]+/g) ?? [];
  } catch (error) {
    const cure = `Check that \`apt-get update && apt-get download ${name}\` works.`;
    throw new BuildError(`Cannot fetch the Debian package ${name}. ${cure}\n${error}`);
  }
}

/** Unpacks a package, and the libraries that it needs and the system lacks. */
export function unpackWithLibraries(name: string, folder: string): void {
  const wanted = new Set([name]);
  for (const next of wanted) {
    for (const dependency of unpack(next, folder)) {
      if (dependency.startsWith('lib') && !isInstalled(dependency)) wanted.add(dependency);
    }
  }
}

/** All that apt would add to the system in order to install these packages. */
export function missingPackages(names: string[]): string[] {
  const simulation = ['install', '--simulate', '--no-install-recommends', ...names];
  let plan = attempt(['apt-get', ...aptOptions, ...simulation]);
  if (plan === undefined) usePrivateLists();
  plan ??= run(['apt-get', ...aptOptions, ...simulation]);
  return plan.match(/(?<=^Inst )\S+/gm) ?? [];
}

export function unpackAll(names: string[], folder: string): void {
  console.log(`Fetching ${names.join(' ')}`);
  for (const archive of download(names)) run(['dpkg-deb', '-x', archive, folder]);
}

/** Installs the missing ones of these packages, if that takes no password. */
export function install(names: string[], purpose: string): void {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  console.log(`Installing what ${purpose}: ${missing.join(' ')}`);
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '-n'];
  const apt = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get'];
  attempt([...apt, 'update']);
  try {
    run([...apt, 'install', '-y', '--no-install-recommends', ...missing]);
  } catch (error) {
    const cure = `sudo apt-get update && sudo apt-get install ${missing.join(' ')}`;
    throw new BuildError(`${error}\nCannot install what ${purpose}. Run:\n  ${cure}`);
  }
}
