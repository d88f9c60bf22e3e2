// What `scoria doctor` examines, in order.
import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { environment, settingVariables } from '../environment.ts';
import {
  SCRIPT_VARIABLES,
  buildFolder,
  driverFolder,
  ensureBuilt,
  libraryFolder,
  scriptArguments,
} from '../installation.ts';
import { registeredLibrary, registrationPath } from '../register.ts';

export class Problem extends Error {
  constructor(
    message: string,
    readonly cure: string,
  ) {
    super(message);
  }
}

export interface Check {
  name: string;
  /** Earlier checks that must have passed. */
  needs?: string[];
  /** The driver works even if it fails. */
  isOptional?: boolean;
  /** Says what it found, or throws. */
  examine(): string;
}

const CPU_FEATURES = ['avx2', 'fma', 'f16c', 'bmi2'];
const LOADER = 'libvulkan.so.1';
const TIMEOUT_MS = 120_000;
const REBUILD = `delete ${buildFolder}, and run \`scoria doctor\` again`;

function inspect([program, ...args]: string[], variables = {}): SpawnSyncReturns<string> {
  const env = { ...process.env, LC_ALL: 'C', ...variables };
  return spawnSync(program, args, { env, encoding: 'utf8', timeout: TIMEOUT_MS });
}

function system(): string {
  const found = `${process.platform} on ${process.arch}, Node ${process.versions.node}`;
  if (process.platform === 'linux' && process.arch === 'x64') return found;
  throw new Problem(found, 'use x86-64 Linux, as in a Debian 12 or 13 container');
}

export function cpu(cpuinfo = readFileSync('/proc/cpuinfo', 'utf8')): string {
  const model = /^model name\s*: (.*)/m.exec(cpuinfo)?.[1] ?? 'this CPU';
  const flags = /^flags\s*: (.*)/m.exec(cpuinfo)?.[1].split(' ') ?? [];
  const missing = CPU_FEATURES.filter((feature) => !flags.includes(feature));
  if (missing.length === 0) return `${model}, with ${CPU_FEATURES.join(', ')}`;
  throw new Problem(
    `${model} lacks ${missing.join(', ')}, so shaders are interpreted, which is very slow`,
    "use a newer CPU, or give the virtual machine its host's CPU model",
  );
}

function settings(): string {
  try {
    settingVariables();
    return 'no variable has a wrong value';
  } catch (error) {
    throw new Problem((error as Error).message, 'correct the variable, or unset it');
  }
}

function build(): string {
  ensureBuilt();
  return driverFolder;
}

function libnode(): string {
  const { status, stdout, stderr } = inspect(['ldd', join(driverFolder, 'libscoria_runtime.so')]);
  const missing = `${stdout}\n${stderr}`.split('\n').filter((line) => line.includes('not found'));
  if (status === 0 && missing.length === 0) return join(libraryFolder, 'scoria-node.so');
  const details = missing.map((line) => line.trim()).join('\n') || stderr;
  throw new Problem(`it is damaged, or was built for another system:\n${details ?? ''}`, REBUILD);
}

function loader(): string {
  const libraries = inspect(['/sbin/ldconfig', '-p']).stdout?.split('\n') ?? [];
  const listed = libraries.find((line) => line.includes(LOADER) && line.includes('x86-64'));
  if (listed) return listed.split('=> ')[1];
  const folders = [...(process.env.LD_LIBRARY_PATH?.split(':') ?? []), libraryFolder];
  const path = folders.map((folder) => join(folder, LOADER)).find(existsSync);
  if (path) return path;
  throw new Problem(`there is no ${LOADER}`, 'apt-get install libvulkan1');
}

/** In a process of its own, so that a crash is a finding. */
function triangle(): string {
  const command = [process.execPath, ...scriptArguments('src/cli/doctor/triangle.ts')];
  const variables = { ...environment(), ...SCRIPT_VARIABLES };
  const { status, signal, stdout, stderr } = inspect(command, variables);
  if (status === 0) return stdout;
  const cure = `${REBUILD}. With VK_LOADER_DEBUG=all the loader says what it tries.`;
  throw new Problem(signal ? `${stderr}It was ended by ${signal}` : stderr, cure);
}

function registration(): string {
  const path = registrationPath();
  if (!existsSync(path)) return 'none; `scoria run` needs none';
  if (existsSync(registeredLibrary() ?? '')) return path;
  const cure = 'run `scoria register` again, or `scoria unregister`';
  throw new Problem(`${path} names no library that exists`, cure);
}

function display(): string {
  const current = process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (current) return current;
  if (!inspect(['Xvfb', '-help']).error) return 'none, but `scoria run` can start Xvfb';
  throw new Problem('none, so a program cannot open a window', 'apt-get install xvfb');
}

export const CHECKS: Check[] = [
  { name: 'system', examine: system },
  { name: 'CPU', needs: ['system'], isOptional: true, examine: cpu },
  { name: 'settings', examine: settings },
  { name: 'build', needs: ['system'], examine: build },
  { name: 'libnode', needs: ['build'], examine: libnode },
  { name: 'loader', needs: ['system'], examine: loader },
  { name: 'triangle', needs: ['settings', 'build', 'libnode', 'loader'], examine: triangle },
  { name: 'registration', isOptional: true, examine: registration },
  { name: 'display', isOptional: true, examine: display },
];
