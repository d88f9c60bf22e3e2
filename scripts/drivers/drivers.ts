// Finds Scoria and its peers, and unpacks the missing ones under build/.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unpack } from '../build/debian.ts';
import { attempt, buildFolder, root } from '../build/shell.ts';
import { unpackBackports } from './backports.ts';

const peersFolder = join(buildFolder, 'peers');

export interface Driver {
  name: string;
  manifest: string;
}

/** The driver under test, and the one whose results count as right. */
export const SUBJECT = 'scoria';
export const REFERENCE = 'lavapipe';

export function systemLavapipe(): string {
  const manifest = ['lvp_icd.x86_64.json', 'lvp_icd.json']
    .map((name) => join('/usr/share/vulkan/icd.d', name))
    .find((path) => existsSync(path));
  if (!manifest) throw new Error('lavapipe is missing. Run: apt-get install mesa-vulkan-drivers');
  return manifest;
}

export function systemMesaIsOld(): boolean {
  return parseInt(attempt(['dpkg-query', '-W', '-f=${Version}', 'mesa-vulkan-drivers']) ?? '') < 25;
}

function privateDriver(
  name: string,
  library: string,
  unpackInto: (folder: string) => void,
): string {
  const manifest = join(peersFolder, `${name}.json`);
  if (existsSync(manifest)) return manifest;
  mkdirSync(peersFolder, { recursive: true });
  unpackInto(join(peersFolder, name));
  const ICD = { api_version: '1.3.0', library_path: `./${name}/${library}` };
  writeFileSync(manifest, JSON.stringify({ file_format_version: '1.0.0', ICD }));
  return manifest;
}

function currentLavapipe(): string {
  if (!systemMesaIsOld()) return systemLavapipe();
  return privateDriver('lavapipe', 'usr/lib/x86_64-linux-gnu/libvulkan_lvp.so', (folder) =>
    unpackBackports(['mesa-vulkan-drivers'], folder),
  );
}

function swiftShader(): string {
  return privateDriver('swiftshader', 'usr/lib/chromium/libvk_swiftshader.so', (folder) =>
    unpack('chromium-common', folder),
  );
}

const manifestFinders: Record<string, () => string | undefined> = {
  [SUBJECT]: () => join(root, 'manifest/scoria_icd.json'),
  [REFERENCE]: currentLavapipe,
  'lavapipe-22': () => (systemMesaIsOld() ? systemLavapipe() : undefined),
  swiftshader: swiftShader,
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

/** Variables that show a program this driver alone, with no disk cache. */
export function driverEnvironment({ manifest }: Driver, threads?: number): NodeJS.ProcessEnv {
  return {
    VK_ICD_FILENAMES: manifest,
    VK_DRIVER_FILES: manifest,
    NODEVICE_SELECT: '1',
    MESA_SHADER_CACHE_DISABLE: 'true',
    SCORIA_CACHE: 'off',
    ...(threads && { SCORIA_THREADS: `${threads}`, LP_NUM_THREADS: `${threads}` }),
  };
}
