import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { root } from '../../src/cli/installation.ts';

export const SCORIA = [process.execPath, join(root, 'package/scoria.js')];

/** Starts a program with no variables but PATH and those given. */
export function start([program, ...args]: string[], options: SpawnOptions = {}) {
  const env = { PATH: process.env.PATH, SCORIA_CACHE: 'off', ...options.env };
  const child = spawn(program, args, { cwd: tmpdir(), ...options, env, stdio: 'pipe' });
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const outcome = once(child, 'close').then(([code, signal]) => ({
    status: (signal ?? code) as number | string,
    ...output,
  }));
  return { child, outcome };
}

export const scoria = (args: string[], options?: SpawnOptions) =>
  start([...SCORIA, ...args], options).outcome;

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "scoria's test "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}
