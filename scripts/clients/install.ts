// Unpacks clients under build/clients. That needs no root, and changes nothing of the system.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { missingPackages, unpackAll } from '../build/debian.ts';
import { buildFolder, run } from '../build/shell.ts';
import { unpackBackports } from '../drivers/backports.ts';
import { systemMesaIsOld } from '../drivers/drivers.ts';

export const clientsFolder = join(buildFolder, 'clients');
export const LIBRARIES = 'usr/lib/x86_64-linux-gnu';

const MESA_PACKAGES = [
  ...['mesa-libgallium', 'libglx-mesa0', 'libegl-mesa0', 'libgbm1', 'libgl1-mesa-dri'],
  ...['libdrm2', 'libdrm-amdgpu1', 'libdrm-intel1'],
];

/** Fills a folder once. An interrupted attempt leaves nothing that looks finished. */
function installOnce(name: string, fill: (folder: string) => void): string {
  const folder = join(clientsFolder, name);
  if (existsSync(folder)) return folder;
  const partial = `${folder}.partial`;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  fill(partial);
  renameSync(partial, folder);
  return folder;
}

/** Gives the folder that holds these packages, and those that they need and the system lacks. */
export function debianPackages(name: string, packages: string[]): string {
  return installOnce(name, (folder) => {
    unpackAll([...new Set([...packages, ...missingPackages(packages)])], folder);
  });
}

export function npmPackages(name: string, packages: string[]): string {
  return installOnce(name, (folder) => {
    console.log(`Fetching ${packages.join(' ')}`);
    const options = ['--ignore-scripts', '--omit=optional', '--no-audit', '--no-fund'];
    run(['npm', 'install', '--prefix', folder, ...options, ...packages]);
  });
}

/** The library path for a folder of packages. Debian keeps some libraries one level down. */
export function libraryPath(folder: string): string {
  const top = join(folder, LIBRARIES);
  const nested = ['pulseaudio', 'blas', 'lapack'].map((name) => join(top, name));
  return [top, ...nested].filter((path) => existsSync(path) && readdirSync(path).length).join(':');
}

/** Variables that send the OpenGL of the programs in `folder` through the Zink of Mesa 25. */
export function zinkEnvironment(folder: string): NodeJS.ProcessEnv {
  const folders = [folder];
  if (systemMesaIsOld()) {
    folders.unshift(installOnce('mesa', (into) => unpackBackports(MESA_PACKAGES, into)));
  }
  return {
    LD_LIBRARY_PATH: folders.map(libraryPath).filter(Boolean).join(':'),
    MESA_LOADER_DRIVER_OVERRIDE: 'zink',
    LIBGL_ALWAYS_SOFTWARE: '1',
    __GLX_VENDOR_LIBRARY_NAME: 'mesa',
  };
}
