// Where the package's files are, and the build on first use.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

export const root = resolve(fileURLToPath(new URL('../..', import.meta.url)));
export const manifestPath = join(root, 'manifest/scoria_icd.json');
export const buildFolder = join(root, 'build');
export const driverFolder = join(buildFolder, 'driver');
export const libraryFolder = join(driverFolder, 'lib');

/** The build writes the last of these last, so an interrupted one is never taken for whole. */
const BUILT_FILES = [
  'build/driver/lib/scoria-node.so',
  'build/driver/libvulkan_scoria.so',
  'build/driver/libscoria_runtime.so',
  'build/driver/driver.js',
  'build/driver/driver.cache',
];
const STDERR = 2;

/** The arguments with which Node runs one of the package's TypeScript files. */
export function scriptArguments(path: string): string[] {
  const loader = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
  return ['--import', loader, join(root, path)];
}

/** Keeps a tsconfig.json in the user's working folder from applying to such a file. */
export const SCRIPT_VARIABLES = { TSX_TSCONFIG_PATH: join(root, 'tsconfig.json') };

export function isBuilt(): boolean {
  return BUILT_FILES.every((path) => existsSync(join(root, path)));
}

function requireWritable(): void {
  try {
    mkdirSync(buildFolder, { recursive: true });
    accessSync(buildFolder, constants.W_OK);
  } catch {
    throw new Error(
      `the driver is not built yet, and ${root} cannot be written to. Run \`scoria doctor\` ` +
        'once as the owner of that folder, or install Scoria in a folder of your own.',
    );
  }
}

/** Progress goes to stderr, since stdout belongs to the program or to `eval`. */
export function ensureBuilt(): void {
  if (isBuilt()) return;
  requireWritable();
  console.error(`scoria: building the driver in ${buildFolder}. This happens once.`);
  const { status } = spawnSync(process.execPath, scriptArguments('scripts/build/main.ts'), {
    cwd: root,
    env: { ...process.env, ...SCRIPT_VARIABLES },
    stdio: ['ignore', STDERR, STDERR],
  });
  if (status !== 0) throw new Error('the build failed. It goes on from there at the next use.');
}
