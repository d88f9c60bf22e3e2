// Scoria's manifest in the user's folder of Vulkan drivers.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { ensureBuilt, manifestPath } from './installation.ts';

export function registrationPath(): string {
  const dataFolder = process.env.XDG_DATA_HOME || join(homedir(), '.local/share');
  return resolve(dataFolder, 'vulkan/icd.d', basename(manifestPath));
}

export function register(): void {
  ensureBuilt();
  const manifest = JSON.parse(readFileSync(manifestPath, 'utf8'));
  manifest.ICD.library_path = resolve(dirname(manifestPath), manifest.ICD.library_path);
  const path = registrationPath();
  mkdirSync(dirname(path), { recursive: true });
  // A loader may read the folder at any moment.
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, `${JSON.stringify(manifest, null, 2)}\n`);
  renameSync(draft, path);
  console.log(`Wrote ${path}. Vulkan programs now see Scoria beside the other drivers.`);
}

export function unregister(): void {
  const path = registrationPath();
  if (!existsSync(path)) return console.log(`Scoria is not registered: there is no ${path}`);
  rmSync(path);
  console.log(`Removed ${path}`);
}

/** The library that the registered manifest names, if it can be read. */
export function registeredLibrary(): string | undefined {
  try {
    return JSON.parse(readFileSync(registrationPath(), 'utf8')).ICD.library_path;
  } catch {
    return undefined;
  }
}
