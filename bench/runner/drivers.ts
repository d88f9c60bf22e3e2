// Finds the drivers to compare, and unpacks the missing ones under build/.
import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unpackPackage } from './packages.ts';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));
const peersFolder = join(projectRoot, 'build/peers');
const SYSTEM_LAVAPIPE = ['lvp_icd.x86_64.json', 'lvp_icd.json']
  .map((name) => join('/usr/share/vulkan/icd.d', name))
  .find((path) => existsSync(path));

export interface Driver {
  name: string;
  manifest: string;
}

/** The driver under test, and the one whose results count as right. */
export const SUBJECT = 'scoria';
export const REFERENCE = 'lavapipe';

function systemMesaIsOld(): boolean {
  const query = ['-W', '-f=${Version}', 'mesa-vulkan-drivers'];
  return parseInt(spawnSync('dpkg-query', query, { encoding: 'utf8' }).stdout) < 25;
}

function privateDriver(name: string, packageName: string, library: string, suite = ''): string {
  const manifest = join(peersFolder, `${name}.json`);
  if (existsSync(manifest)) return manifest;
  unpackPackage(packageName, suite, join(peersFolder, name));
  const ICD = { api_version: '1.3.0', library_path: `./${name}/${library}` };
  writeFileSync(manifest, JSON.stringify({ file_format_version: '1.0.0', ICD }));
  return manifest;
}

function currentLavapipe(): string {
  if (!SYSTEM_LAVAPIPE) {
    throw new Error('lavapipe is missing. Run: apt-get install mesa-vulkan-drivers');
  }
  if (!systemMesaIsOld()) return SYSTEM_LAVAPIPE;
  const library = 'usr/lib/x86_64-linux-gnu/libvulkan_lvp.so';
  return privateDriver('lavapipe', 'mesa-vulkan-drivers', library, '-backports');
}

const manifestFinders: Record<string, () => string | undefined> = {
  [SUBJECT]: () => join(projectRoot, 'manifest/scoria_icd.json'),
  [REFERENCE]: currentLavapipe,
  'lavapipe-22': () => (systemMesaIsOld() ? SYSTEM_LAVAPIPE : undefined),
  swiftshader: () =>
    privateDriver('swiftshader', 'chromium-common', 'usr/lib/chromium/libvk_swiftshader.so'),
};

export const driverNames = Object.keys(manifestFinders);

export function findDriver(name: string): Driver {
  if (!driverNames.includes(name)) {
    throw new Error(`No driver is named ${name}. Choose from: ${driverNames.join(', ')}`);
  }
  const manifest = manifestFinders[name]();
  if (!manifest) throw new Error(`${name} is not installed`);
  return { name, manifest };
}

export function availableDrivers(): Driver[] {
  return driverNames.flatMap((name) => {
    const manifest = manifestFinders[name]();
    return manifest ? [{ name, manifest }] : [];
  });
}
