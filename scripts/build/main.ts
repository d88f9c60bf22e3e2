// Sets up and builds the driver. Each step is quick when its result is current.
//   --bundle-only  leave the native libraries as they are
//   --for-tests    also install the programs that the tests run
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { bundle } from './bundle.ts';
import { install } from './debian.ts';
import { ensureLibnode, ensureLoader } from './libnode.ts';
import { lockUntilExit } from './lock.ts';
import { BuildError, attempt, buildFolder, driverFolder, run } from './shell.ts';

/** The programs that the build runs, each with its Debian package. */
const BUILD_TOOLS = { cmake: 'cmake', make: 'make', 'c++': 'g++' };

const TEST_PACKAGES = [
  'binutils',
  'glslang-tools',
  'libjemalloc2',
  'libvulkan-dev',
  'libx11-dev',
  'libx11-xcb1',
  'libxcb-shm0',
  'libxcb1-dev',
  'mesa-vulkan-drivers',
  'python3',
  'spirv-tools',
  'vulkan-tools',
  'vulkan-validationlayers',
  'weston',
  'xvfb',
];

function buildNative(): void {
  const folder = join(buildFolder, 'cmake');
  const cache = join(folder, 'CMakeCache.txt');
  // CMake refuses a build folder that has been moved.
  if (existsSync(cache) && !readFileSync(cache, 'utf8').includes(`=${folder}\n`)) {
    rmSync(folder, { recursive: true });
  }
  if (!existsSync(join(driverFolder, 'write_code_cache')))
    console.log('Compiling the runtime, which takes about half a minute');
  const cmakeJs = createRequire(import.meta.url).resolve('cmake-js/bin/cmake-js');
  run([process.execPath, cmakeJs, 'build', '--out', folder, '--log-level', 'error']);
}

async function main(): Promise<void> {
  const flag = { type: 'boolean' } as const;
  const { values } = parseArgs({ options: { 'bundle-only': flag, 'for-tests': flag } });
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new BuildError('Scoria runs on x86-64 Linux only.');
  }
  lockUntilExit();
  await import('../generate/main.ts');
  if (values['for-tests']) install(TEST_PACKAGES, 'the tests need');
  if (!values['bundle-only'] || !existsSync(join(driverFolder, 'write_code_cache'))) {
    const absent = Object.entries(BUILD_TOOLS).filter(([tool]) => !attempt([tool, '--version']));
    install(
      absent.map(([, name]) => name),
      'the build needs',
    );
    ensureLibnode();
    ensureLoader();
    buildNative();
  }
  if (!existsSync(join(driverFolder, 'driver.cache'))) console.log('Bundling the driver');
  await bundle();
}

main().catch((error) => {
  console.error(error instanceof BuildError ? error.message : error);
  process.exitCode = 1;
});
