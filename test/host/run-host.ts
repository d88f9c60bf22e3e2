// Builds the C program in programs/, and runs it and other hosts on the built driver.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { buildFolder, driverFolder, root } from '../../scripts/build/shell.ts';
import { glsl } from '../support/shaders.ts';

export const manifest = join(root, 'manifest/scoria_icd.json');
export const shim = join(driverFolder, 'libvulkan_scoria.so');

const programs = join(root, 'test/host/programs');
const files = readdirSync(programs).map((name) => join(programs, name));
const loopCode = glsl('comp', readFileSync(join(root, 'test/host/shaders/loop.comp'), 'utf8'));

/** Compiles the program once for each set of flags and each version of its sources. */
export function buildHost(...flags: string[]): string {
  const options = [
    '-std=gnu2x',
    '-D_GNU_SOURCE',
    '-Wall',
    '-Werror',
    `-DLOOP_CODE=${loopCode.join()}`,
    ...flags,
  ];
  const hash = createHash('sha256').update(options.join());
  for (const file of files) hash.update(readFileSync(file));
  const path = join(buildFolder, 'test-hosts', hash.digest('hex').slice(0, 16));
  if (!existsSync(path)) {
    mkdirSync(join(path, '..'), { recursive: true });
    const sources = files.filter((file) => file.endsWith('.c'));
    const draft = `${path}.${process.pid}`;
    execFileSync('cc', [...sources, ...options, '-o', draft, '-lm', '-ldl', '-pthread']);
    renameSync(draft, path);
  }
  return path;
}

/** A new folder that is removed when the test ends. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'scoria test '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export interface Options {
  env?: Record<string, string | undefined>;
  cwd?: string;
}

export interface Outcome {
  status: number | string;
  stdout: string;
  stderr: string;
}

export function start([program, ...args]: string[], { env, cwd = '/' }: Options = {}) {
  const base = { PATH: process.env.PATH, VK_ICD_FILENAMES: manifest, HOST_DRIVER: shim };
  const options = {
    cwd,
    env: { ...base, ...env },
    timeout: 170_000,
    killSignal: 'SIGKILL' as const,
  };
  const child = spawn(program, args, options);
  const outcome = new Promise<Outcome>((resolve, reject) => {
    const output = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (output.stdout += text));
    child.stderr.on('data', (text) => (output.stderr += text));
    child.on('error', reject);
    child.on('close', (code, signal) => resolve({ status: code ?? signal!, ...output }));
  });
  return { child, outcome };
}

/** Runs a program to its end, which must be a success. */
export async function run(command: string[], options?: Options): Promise<Outcome> {
  const outcome = await start(command, options).outcome;
  expect(outcome.status, outcome.stderr + outcome.stdout.slice(-2000)).toBe(0);
  return outcome;
}

export function runCase(name: string, options?: Options): Promise<Outcome> {
  return run([buildHost(), name], options);
}

/** Runs a case in which nothing goes wrong, so that the driver must print nothing. */
export async function runQuietCase(name: string, options?: Options): Promise<Outcome> {
  const outcome = await runCase(name, options);
  expect(outcome.stderr).toBe('');
  return outcome;
}
