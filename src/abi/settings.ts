// The environment variables that the driver reads. docs/settings.md describes them.
import { resolve } from 'node:path';

export const MAX_THREADS = 256;
const DEBUG_OPTIONS = [
  'perf',
  'stack',
  'calls',
  'verify',
  'ir',
  'code',
  'interpret',
  'inline',
] as const;
export type DebugOption = (typeof DEBUG_OPTIONS)[number];

export interface Setting<T> {
  variable: string;
  /** Makes it an option of `scoria run` too. One without an argument is a flag, which sets 1. */
  option?: { argument?: string; summary: string };
  expected: string;
  fallback: T;
  /** Gives undefined for a wrong value. */
  parse(text: string): T | undefined;
}

function parseFlag(text: string): boolean | undefined {
  return text === '0' || text === '1' ? text === '1' : undefined;
}

type Range = readonly [first: number, last: number];

function parseRanges(text: string): Range[] | undefined {
  const ranges = text.split(',').map((part): Range => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
    return [Number(first), Number(last)];
  });
  return ranges.every(([first, last]) => first >= 1 && last >= first) ? ranges : undefined;
}

export const settingTable = {
  /** 0 follows the CPU affinity and the cgroup quota. */
  threads: {
    variable: 'SCORIA_THREADS',
    option: { argument: 'count', summary: 'threads that share a job; by default, the usable CPUs' },
    expected: `a whole number from 1 to ${MAX_THREADS}`,
    fallback: 0,
    parse: (text) => (/^[1-9]\d*$/.test(text) && +text <= MAX_THREADS ? +text : undefined),
  } as Setting<number>,
  /** In seconds; 0 is off. When it is on, shaders poll the worker's abort flag. */
  timeout: {
    variable: 'SCORIA_TIMEOUT',
    option: { argument: 'seconds', summary: 'a submission that runs longer loses the device' },
    expected: 'a number of seconds',
    fallback: 0,
    parse: (text) => (+text >= 0 && +text < 1e9 ? +text : undefined),
  } as Setting<number>,
  /** Empty selects the default folder. */
  cache: {
    variable: 'SCORIA_CACHE',
    option: { argument: 'folder', summary: 'where compiled code is kept, or "off"' },
    expected: '"off" or a folder',
    fallback: '',
    parse: (text) => (text === 'off' ? text : resolve(text)),
  } as Setting<string>,
  /** Empty is off. */
  dump: {
    variable: 'SCORIA_DUMP',
    option: { argument: 'folder', summary: 'writes the IR and machine code of each pipeline' },
    expected: 'a folder',
    fallback: '',
    parse: (text) => resolve(text),
  } as Setting<string>,
  check: {
    variable: 'SCORIA_CHECK',
    option: { summary: 'reports shaders that go out of bounds, and fails the run' },
    expected: '0 or 1',
    fallback: false,
    parse: parseFlag,
  } as Setting<boolean>,
  /** Empty is off. */
  checkReport: {
    variable: 'SCORIA_CHECK_REPORT',
    expected: 'a file',
    fallback: '',
    parse: (text) => resolve(text),
  } as Setting<string>,
  capture: {
    variable: 'SCORIA_CAPTURE',
    option: { argument: 'folder', summary: 'writes presented frames there as PNG' },
    expected: 'a folder',
    fallback: '',
    parse: (text) => resolve(text),
  } as Setting<string>,
  frames: {
    variable: 'SCORIA_FRAMES',
    option: { argument: 'list', summary: 'the frames to capture, such as 10, 1-5 or 3,7' },
    expected: 'frame numbers from 1 and ranges, such as 10, 1-5 or 3,7',
    fallback: [[1, Infinity]],
    parse: parseRanges,
  } as Setting<readonly Range[]>,
  captureExit: {
    variable: 'SCORIA_CAPTURE_EXIT',
    option: { summary: 'ends the program after the last chosen frame' },
    expected: '0 or 1',
    fallback: false,
    parse: parseFlag,
  } as Setting<boolean>,
  trace: {
    variable: 'SCORIA_TRACE',
    option: { argument: 'file', summary: 'writes a Chrome trace of submissions and compiles' },
    expected: 'a file',
    fallback: '',
    parse: (text) => resolve(text),
  } as Setting<string>,
  debug: {
    variable: 'SCORIA_DEBUG',
    option: { argument: 'list', summary: DEBUG_OPTIONS.join(', ') },
    expected: `a comma-separated list of ${DEBUG_OPTIONS.join(', ')}`,
    fallback: new Set(),
    parse(text) {
      const options = text.split(',') as DebugOption[];
      return options.every((name) => DEBUG_OPTIONS.includes(name)) ? new Set(options) : undefined;
    },
  } as Setting<ReadonlySet<DebugOption>>,
};

export type Settings = { [K in keyof typeof settingTable]: (typeof settingTable)[K]['fallback'] };

/** A wrong value is reported, and the default stands in for it. */
export function readSettings(
  environment: NodeJS.ProcessEnv,
  warn: (line: string) => void = () => {},
): Settings {
  function read({ variable, expected, fallback, parse }: Setting<unknown>): unknown {
    const text = environment[variable];
    const value = text ? parse(text) : fallback;
    if (value === undefined) warn(`ignoring ${variable}=${text}: expected ${expected}`);
    return value ?? fallback;
  }
  const entries = Object.entries(settingTable).map(([name, setting]) => [name, read(setting)]);
  return Object.fromEntries(entries);
}

/** The driver reports these as it starts. The `scoria` command refuses them. */
export const ignoredSettings: string[] = [];
export const settings: Settings = readSettings(process.env, (line) => ignoredSettings.push(line));
