// Lets one build run at a time.
import { mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, buildFolder, run } from './shell.ts';

/** The lock belongs to the open file, so the kernel frees it however this process ends. */
export function lockUntilExit(path = join(buildFolder, 'lock')): void {
  mkdirSync(join(path, '..'), { recursive: true });
  const stdio = ['ignore' as const, 'pipe' as const, 'pipe' as const, openSync(path, 'a')];
  const descriptor = String(stdio.length - 1);
  if (attempt(['flock', '--nonblock', descriptor], { stdio }) !== undefined) return;
  console.log('Waiting for another build to finish');
  run(['flock', descriptor], { stdio });
}
