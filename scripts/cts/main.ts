import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { root } from '../build/shell.ts';
import { driverEnvironment, SUBJECT } from '../drivers/drivers.ts';
import { runScript } from '../command-line.ts';
import { replaceResults } from '../markdown.ts';
import { caseList } from './case-lists.ts';
import { compareWithKnown, parseKnownFailures } from './known-failures.ts';
import { parseOptions, USAGE, type Options } from './options.ts';
import { isFailure, readResults, writeResults, type ResultFile } from './results.ts';
import { planBatches, runBatches, type Batch } from './scheduler.ts';
import { sample } from './selection.ts';
import { groupOf, openSuite, type Suite } from './suite.ts';
import { comparisonTable, describeChanges, groupTable, progressLine } from './summary.ts';

const PROGRESS_MS = process.stderr.isTTY ? 1000 : 30_000;
const SAVE_MS = 20_000;

async function chooseCases(suite: Suite, options: Options): Promise<Batch[]> {
  const { patterns, exclude, rerun, perGroup, seed } = options;
  const isWanted = (name: string) =>
    patterns.some((pattern) => pattern.matches(name)) &&
    !exclude.some((pattern) => pattern.matches(name));
  const failures = rerun ? readResults(rerun).cases.filter(isFailure) : undefined;

  const batches = [];
  for (const group of new Set(patterns.flatMap((pattern) => pattern.groups))) {
    if (failures) {
      const names = failures.map(({ name }) => name).filter((name) => groupOf(name) === group);
      batches.push({ names: names.filter(isWanted), startSeconds: 0 });
    } else {
      const { names, startSeconds } = await caseList(suite, group);
      batches.push({ names: sample(names.filter(isWanted), perGroup, seed), startSeconds });
    }
  }
  if (batches.every(({ names }) => names.length === 0)) throw new Error('No case was chosen');
  return batches;
}

function environmentFor({ driver, jobs }: Options): NodeJS.ProcessEnv {
  // At least two threads, so that the parallel paths are what is tested.
  const share = Math.max(2, Math.floor(availableParallelism() / jobs));
  const threads = Number(process.env.SCORIA_THREADS) || share;
  return { ...process.env, ...driverEnvironment(driver, threads) };
}

async function runCases(suite: Suite, chosen: Batch[], options: Options): Promise<ResultFile> {
  const { driver, seed, perGroup, jobs, output, timeoutSeconds } = options;
  const cases = options.resume && existsSync(output) ? readResults(output).cases : [];
  const done = new Set(cases.map(({ name }) => name));
  const left = chosen.map((batch) => ({
    ...batch,
    names: batch.names.filter((name) => !done.has(name)),
  }));
  const total = left.reduce((sum, { names }) => sum + names.length, cases.length);
  const file: ResultFile = { driver: driver.name, seed, perGroup, complete: false, cases };

  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interruption.abort());
  const lineEnd = process.stderr.isTTY ? '\r' : '\n';
  const timers = [
    setInterval(() => process.stderr.write(progressLine(cases, total) + lineEnd), PROGRESS_MS),
    setInterval(() => writeResults(output, file), SAVE_MS),
  ];
  try {
    await runBatches(planBatches(left, jobs), jobs, {
      suite,
      environment: environmentFor(options),
      timeoutSeconds,
      signal: interruption.signal,
      onResult: (result) => cases.push(result),
    });
  } finally {
    timers.forEach(clearInterval);
    file.complete = cases.length === total;
    if (cases.length > 0) writeResults(output, file);
    console.error(`${progressLine(cases, total)}. The results are in ${output}`);
  }
  return file;
}

function printReport({ driver, cases, complete }: ResultFile): void {
  const list = readFileSync(new URL('known-failures.txt', import.meta.url), 'utf8');
  const changes = compareWithKnown(cases, driver === SUBJECT ? parseKnownFailures(list) : []);
  console.log(`\n${groupTable(cases)}\n\n${describeChanges(changes)}`);
  if (!complete) console.log('The run is not complete: --resume continues it.');
  if (!complete || changes.newFailures.length > 0) process.exitCode = 1;
}

function reportSaved(paths: string[], publish?: boolean): void {
  if (paths.length === 0) throw new Error('--report needs at least one result file');
  const files = paths.map(readResults);
  if (files.length === 1) printReport(files[0]);
  else console.log(comparisonTable(files));
  if (publish) replaceResults(join(root, 'docs/conformance.md'), comparisonTable(files));
}

await runScript(async () => {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) return console.log(USAGE);
  if (options.reportFiles) return reportSaved(options.reportFiles, options.publish);
  if (!options.binary) throw new Error(`Name the suite's binary with --deqp-vk.\n\n${USAGE}`);

  const suite = openSuite(options.binary);
  const chosen = await chooseCases(suite, options);
  if (options.list) return console.log(chosen.flatMap(({ names }) => names).join('\n'));
  printReport(await runCases(suite, chosen, options));
});
