import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../build/shell.ts';
import { findDriver, SUBJECT, type Driver } from '../drivers/drivers.ts';
import { positiveNumber, wholeNumber } from '../command-line.ts';
import { Pattern } from './selection.ts';

export const USAGE = `Usage: npm run cts -- --deqp-vk <binary> [group or pattern…] [options]
       npm run cts -- --report <results>… [--publish]

Runs a seeded sample of each top-level group. A pattern, such as api.info or
'glsl.*.texture*', narrows the cases that are sampled.

  --deqp-vk <binary>   the suite's binary (default: $DEQP_VK)
  --per-group <n|all>  the cases taken from each group (default 100)
  --seed <n>           chooses the sample (default 1)
  --exclude <pattern>  leaves cases out; may be repeated
  --driver <name>      scoria (default), lavapipe, swiftshader or a manifest's path
  --jobs <n>           processes at once (default: one for each processor)
  --timeout <seconds>  for each case (default 60)
  --output <file>      the result file (default build/cts/results.json)
  --rerun <results>    runs the failures of an earlier run instead of a sample
  --resume             keeps what the result file holds, and runs the rest
  --list               prints the chosen cases instead of running them
  --report             prints the table of one result file, or compares several
  --publish            with --report, writes the table into docs/conformance.md`;

function chooseDriver(choice: string): Driver {
  if (!choice.endsWith('.json')) return findDriver(choice);
  if (!existsSync(choice)) throw new Error(`There is no manifest at ${choice}`);
  return { name: basename(choice, '.json'), manifest: resolve(choice) };
}

function parsePattern(text: string): Pattern {
  const pattern = new Pattern(text);
  if (pattern.groups.length === 0) throw new Error(`${text} is in none of the suite's groups`);
  return pattern;
}

export function parseOptions(args: string[]) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      'deqp-vk': { type: 'string' },
      'per-group': { type: 'string', default: '100' },
      seed: { type: 'string', default: '1' },
      exclude: { type: 'string', multiple: true, default: [] },
      driver: { type: 'string', default: SUBJECT },
      jobs: { type: 'string', default: `${availableParallelism()}` },
      timeout: { type: 'string', default: '60' },
      output: { type: 'string', default: join(root, 'build/cts/results.json') },
      rerun: { type: 'string' },
      resume: { type: 'boolean' },
      list: { type: 'boolean' },
      report: { type: 'boolean' },
      publish: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  const perGroup = values['per-group'];
  const selectors = values.report || positionals.length === 0 ? ['*'] : positionals;
  return {
    ...values,
    binary: values['deqp-vk'] ?? process.env.DEQP_VK,
    reportFiles: values.report ? positionals : undefined,
    patterns: selectors.map(parsePattern),
    exclude: values.exclude.map(parsePattern),
    perGroup: perGroup === 'all' ? Number.MAX_SAFE_INTEGER : wholeNumber('per-group', perGroup),
    seed: wholeNumber('seed', values.seed, 0),
    driver: chooseDriver(values.driver),
    jobs: wholeNumber('jobs', values.jobs),
    timeoutSeconds: positiveNumber('timeout', values.timeout),
  };
}

export type Options = ReturnType<typeof parseOptions>;
