// Bundles the driver's TypeScript, and has the embedded V8 compile it.
import { createHash } from 'node:crypto';
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { BUILD_ID } from '../../src/abi/build-id.ts';
import { buildFolder, driverFolder, root, run } from './shell.ts';

function isCurrent(staging: string): boolean {
  const script = (folder: string): Buffer => readFileSync(join(folder, 'driver.js'));
  const changed = (name: string): number =>
    statSync(join(driverFolder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  // A code cache fits only the V8 and the flags that wrote it.
  const runtimeChanged = Math.max(changed('libscoria_runtime.so'), changed('lib/scoria-node.so'));
  const isFresh = Math.min(changed('driver.js'), changed('driver.cache')) > runtimeChanged;
  return isFresh && script(staging).equals(script(driverFolder));
}

/** The hash is as long as the text that it replaces, so the source map still holds. */
function stampBuildId(path: string): void {
  const script = readFileSync(path, 'utf8');
  const hash = createHash('sha256').update(script).digest('hex').slice(0, BUILD_ID.length);
  writeFileSync(path, script.replace(BUILD_ID, hash));
}

export async function bundle(): Promise<void> {
  mkdirSync(driverFolder, { recursive: true });
  // Programs may be running on the old files, so new ones replace them whole.
  const staging = mkdtempSync(join(buildFolder, 'bundle-'));
  try {
    await build({
      absWorkingDir: root,
      entryPoints: ['src/driver.ts'],
      outfile: join(staging, 'driver.js'),
      // Named, since esbuild looks for none in a package under node_modules.
      tsconfig: 'tsconfig.json',
      bundle: true,
      platform: 'node',
      target: 'node18',
      format: 'iife',
      globalName: 'driver',
      banner: { js: '(function (require) {' },
      footer: { js: 'return driver;\n})' },
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'warning',
    });
    stampBuildId(join(staging, 'driver.js'));
    if (isCurrent(staging)) return;
    run([join(driverFolder, 'write_code_cache'), staging]);
    rmSync(join(driverFolder, 'driver.cache'), { force: true });
    for (const name of ['driver.js', 'driver.js.map', 'driver.cache']) {
      renameSync(join(staging, name), join(driverFolder, name));
    }
  } finally {
    rmSync(staging, { recursive: true });
  }
}
