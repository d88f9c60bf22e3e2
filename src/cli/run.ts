// `scoria run`.
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSettings } from '../abi/settings.ts';
import { type Ending, runChild } from './child.ts';
import { builtEnvironment } from './environment.ts';
import { type CommandLine, ENVIRONMENT_OPTIONS, type OptionTable } from './options.ts';
import { type Display, startXvfb } from './xvfb.ts';

export const RUN_OPTIONS: OptionTable = {
  ...ENVIRONMENT_OPTIONS,
  xvfb: { summary: 'gives the program a virtual X server; `run` only' },
};

async function openDisplay(folder: string, isRequired: boolean): Promise<Display | undefined> {
  const display = await startXvfb(folder);
  if (display) return display;
  const problem = 'Xvfb is not installed. Run: apt-get install xvfb';
  if (isRequired) throw new Error(problem);
  console.error(`scoria: there is no display, and ${problem}`);
  return undefined;
}

/** The driver has printed each finding already. */
function hasFindings(report: string): boolean {
  if (!existsSync(report)) return false;
  const lines = readFileSync(report, 'utf8');
  const count = lines.split('\n').filter(Boolean).length;
  if (count === 0) return false;
  console.error(`scoria: --check found ${count} ${count === 1 ? 'fault' : 'faults'}`);
  // The user, or an enclosing `scoria run`, may be collecting them too.
  if (process.env.SCORIA_CHECK_REPORT) appendFileSync(process.env.SCORIA_CHECK_REPORT, lines);
  return true;
}

export async function run({ values, rest: command }: CommandLine): Promise<Ending> {
  if (!command[0]) throw new Error('name a program to run, as in: scoria run vulkaninfo');
  const { xvfb, ...options } = values;
  const variables = builtEnvironment(options);
  const settings = readSettings({ ...process.env, ...variables });
  if (options.frames && !settings.capture) throw new Error('--frames needs --capture');

  const folder = mkdtempSync(join(tmpdir(), 'scoria-run-'));
  const report = join(folder, 'check-report');
  if (settings.check) variables.SCORIA_CHECK_REPORT = report;
  // Most programs that present or use OpenGL need one, but some do without.
  const wantsDisplay = options.gl || settings.capture;
  const hasDisplay = process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  let display: Display | undefined;
  try {
    if (xvfb || (wantsDisplay && !hasDisplay)) display = await openDisplay(folder, xvfb === true);
    const ending = await runChild(command, { ...variables, ...display?.variables });
    return hasFindings(report) && ending === 0 ? 1 : ending;
  } finally {
    await display?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
