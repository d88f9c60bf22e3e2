// Paths and child processes for the build.
import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const buildFolder = join(root, 'build');
/** Everything that the driver needs at run time. It can be moved as a whole. */
export const driverFolder = join(buildFolder, 'driver');
export const libraryFolder = join(driverFolder, 'lib');

/** A failure whose message says all that the user needs. */
export class BuildError extends Error {}

/** Gives the command's output, or undefined if it fails. */
export function attempt(command: string[], options: SpawnSyncOptions = {}): string | undefined {
  const result = spawnSync(command[0], command.slice(1), { cwd: root, ...options });
  return result.status === 0 ? String(result.stdout) : undefined;
}

/** Gives the command's output, which is shown only if it fails. */
export function run(command: string[], options: SpawnSyncOptions = {}): string {
  const result = spawnSync(command[0], command.slice(1), { cwd: root, ...options });
  if (result.status === 0) return String(result.stdout);
  const output = result.error?.message ?? `${result.stdout ?? ''}${result.stderr ?? ''}`;
  throw new BuildError(`\`${command.join(' ')}\` failed:\n${output}`);
}
