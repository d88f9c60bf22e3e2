// Runs a client's program on one driver.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../build/shell.ts';
import { driverEnvironment, SUBJECT, type Driver } from '../drivers/drivers.ts';
import { clientsFolder } from './install.ts';

const TIME_LIMIT_MS = 10 * 60 * 1000;
const DRIVER_LINE = /scoria: (.*)\n/g;

/** Runs a client on the driver, throws if it does wrong, and says what it saw. */
export type Check = (driver: Driver) => Promise<string>;

export interface Ending {
  /** The exit code, or the signal's name. */
  status: number | string;
  stdout: string;
  stderr: string;
}

export const programPath = (name: string): string => join(root, 'scripts/clients/programs', name);

/** Where a check keeps the files that it makes, for a look after a failure. */
export function outputPath(name: string): string {
  mkdirSync(join(clientsFolder, 'output'), { recursive: true });
  return join(clientsFolder, 'output', name);
}

/** Starts a program that sees this driver alone. Scoria prints each command that it is given. */
export function start(
  driver: Driver,
  [program, ...args]: string[],
  env: NodeJS.ProcessEnv = {},
  timeout = TIME_LIMIT_MS,
) {
  const child = spawn(program, args, {
    env: { ...process.env, ...driverEnvironment(driver), SCORIA_DEBUG: 'calls', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout,
    killSignal: 'SIGKILL',
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const ending: Promise<Ending> = once(child, 'close').then(([code, signal]) => ({
    ...output,
    status: code ?? signal,
  }));
  return { child, ending };
}

/** What a program printed, but for the names of commands. */
export function messagesOf({ stdout, stderr }: Ending): string {
  return `${stdout}${stderr.replace(/scoria: vk\w+\n/g, '')}`.trim().slice(-3000);
}

/** Throws unless the work went to Scoria, and not to a fallback, and Scoria had no complaint. */
export function assertDriverWorked(driver: Driver, ending: Ending): void {
  if (driver.name !== SUBJECT) return;
  const lines = [...ending.stderr.matchAll(DRIVER_LINE)].map(([, line]) => line);
  const complaint = lines.find((line) => !/^vk\w+$/.test(line));
  if (complaint) throw new Error(`Scoria reported: ${complaint}`);
  for (const command of [/^vkCreate(\w+Pipelines|Shaders)/, /^vkQueueSubmit/]) {
    if (lines.some((line) => command.test(line))) continue;
    throw new Error(`No command like ${command} reached Scoria:\n${messagesOf(ending)}`);
  }
}

/** Runs a program to its end, which must be a good one, and gives its standard output. */
export async function runOn(
  driver: Driver,
  command: string[],
  env?: NodeJS.ProcessEnv,
): Promise<string> {
  const ending = await start(driver, command, env).ending;
  if (ending.status !== 0) {
    throw new Error(`It ended with ${ending.status} on ${driver.name}:\n${messagesOf(ending)}`);
  }
  assertDriverWorked(driver, ending);
  return ending.stdout;
}
