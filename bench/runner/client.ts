// Builds and runs the native benchmark client.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/build/shell.ts';
import { driverEnvironment, type Driver } from '../../scripts/drivers/drivers.ts';
import type { Check } from './check.ts';

export const buildFolder = join(root, 'build/bench');
const executable = join(buildFolder, 'scoria-bench');
const TIME_LIMIT_MS = 10 * 60 * 1000;

export interface Workload {
  name: string;
  category: string;
  description: string;
}

export interface RunSettings {
  repeats: number;
  scale: number;
  /** All the processors that the runner may use, when not given. */
  threads?: number;
}

export interface Run {
  times: number[];
  peakMebibytes?: number;
  check: Check;
  result: Uint8Array;
}

export function buildClient(): void {
  const steps = [
    ['-S', join(root, 'bench/client'), '-B', buildFolder],
    ['--build', buildFolder, '--parallel', '2'],
  ];
  for (const step of steps) {
    const { status, stdout, stderr, error } = spawnSync('cmake', step, { encoding: 'utf8' });
    if (status === 0) continue;
    throw new Error(
      `${error?.message ?? stdout + stderr}\nThe benchmark client did not build. It needs:\n` +
        '  apt-get install cmake g++ libvulkan-dev glslang-tools vulkan-tools',
    );
  }
}

export function listWorkloads(): Workload[] {
  const lines = execFileSync(executable, ['--list'], { encoding: 'utf8' }).trim().split('\n');
  return lines.map((line) => {
    const [name, category, description] = line.split('\t');
    return { name, category, description };
  });
}

/** The first `count` processors of this process's affinity mask, for taskset. */
function firstProcessors(count: number): string {
  const ranges = /Cpus_allowed_list:\s*(.*)/.exec(readFileSync('/proc/self/status', 'utf8'))![1];
  const allowed = ranges.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
  return allowed.slice(0, count).join(',');
}

/** Runs a program on one driver and the allowed processors, and gives its output. */
export function runProgram(
  program: string[],
  driver: Driver,
  { threads }: RunSettings,
  env: NodeJS.ProcessEnv = {},
): string {
  const [command, ...args] = [
    ...(threads ? ['taskset', '-c', firstProcessors(threads)] : []),
    ...program,
  ];
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, {
    env: { ...process.env, ...driverEnvironment(driver, threads), ...env },
    encoding: 'utf8',
    timeout: TIME_LIMIT_MS,
    killSignal: 'SIGKILL',
  });
  if (status !== 0) throw new Error(error?.message ?? (stderr.trim() || `ended by ${signal}`));
  return stdout;
}

export function runClient(workload: Workload, driver: Driver, settings: RunSettings): Run {
  const resultPath = join(buildFolder, `result-${process.pid}.bin`);
  const program = [
    executable,
    workload.name,
    ...['--repeats', `${settings.repeats}`, '--scale', `${settings.scale}`, '--result', resultPath],
  ];
  try {
    const report = JSON.parse(runProgram(program, driver, settings));
    return { ...report, result: new Uint8Array(readFileSync(resultPath)) };
  } finally {
    rmSync(resultPath, { force: true });
  }
}
