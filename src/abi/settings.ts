// The environment variables that the driver reads. docs/settings.md describes them.
import { resolve } from 'node:path';
import { printLine } from './log.ts';

export const MAX_THREADS = 256;
const DEBUG_OPTIONS = ['perf', 'stack', 'calls', 'verify', 'ir', 'code', 'interpret'] as const;
export type DebugOption = (typeof DEBUG_OPTIONS)[number];

interface Setting<T> {
  variable: string;
  expected: string;
  fallback: T;
  /** Gives undefined for a wrong value. */
  parse(text: string): T | undefined;
}

export const settingTable = {
  /** 0 follows the CPU affinity and the cgroup quota. */
  threads: {
    variable: 'SCORIA_THREADS',
    expected: `a whole number from 1 to ${MAX_THREADS}`,
    fallback: 0,
    parse: (text) => (/^[1-9]\d*$/.test(text) && +text <= MAX_THREADS ? +text : undefined),
  } as Setting<number>,
  /** In seconds; 0 is off. When it is on, shaders poll the worker's abort flag. */
  timeout: {
    variable: 'SCORIA_TIMEOUT',
    expected: 'a number of seconds',
    fallback: 0,
    parse: (text) => (+text >= 0 && +text < 1e9 ? +text : undefined),
  } as Setting<number>,
  /** Empty selects the default folder. */
  cache: {
    variable: 'SCORIA_CACHE',
    expected: '"off" or a folder',
    fallback: '',
    parse: (text) => (text === 'off' ? text : resolve(text)),
  } as Setting<string>,
  /** Empty is off. */
  dump: {
    variable: 'SCORIA_DUMP',
    expected: 'a folder',
    fallback: '',
    parse: (text) => resolve(text),
  } as Setting<string>,
  debug: {
    variable: 'SCORIA_DEBUG',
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
export function readSettings(environment: NodeJS.ProcessEnv, warn = printLine): Settings {
  function read({ variable, expected, fallback, parse }: Setting<unknown>): unknown {
    const text = environment[variable];
    const value = text ? parse(text) : fallback;
    if (value === undefined) warn(`ignoring ${variable}=${text}: expected ${expected}`);
    return value ?? fallback;
  }
  const entries = Object.entries(settingTable).map(([name, setting]) => [name, read(setting)]);
  return Object.fromEntries(entries);
}

export const settings: Settings = readSettings(process.env);
