import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../../scripts/build/shell.ts';
import { positiveNumber, runScript, wholeNumber } from '../../scripts/command-line.ts';
import { replaceResults } from '../../scripts/markdown.ts';
import { renderChart } from './chart.ts';
import { buildClient, buildFolder, listWorkloads, type Workload } from './client.ts';
import { availableDrivers, driverNames, findDriver } from '../../scripts/drivers/drivers.ts';
import { glmark2Workload } from './glmark2.ts';
import { measure } from './measure.ts';
import type { Report, Row } from './report.ts';
import { formatTime, renderTables } from './tables.ts';

const USAGE = `Usage: npm run bench -- [workload or category…] [options]

  --list             name the workloads and their categories
  --drivers <a,b>    of ${driverNames.join(', ')} (default: all)
  --threads <n>      confine every driver to n processors
  --scale <x>        multiply the amount of work (default 1)
  --repeats <n>      timed runs in each process (default 5)
  --rounds <n>       processes for each driver, which take turns (default 3)
  --scaling          also run Scoria on one thread, and derive the serial share
  --json <file>      where to save the results (default build/bench/results.json)
  --from <file>      take saved results instead of measuring
  --publish          write the table and the chart into docs/`;

function parseOptions() {
  return parseArgs({
    allowPositionals: true,
    options: {
      help: { type: 'boolean' },
      list: { type: 'boolean' },
      drivers: { type: 'string' },
      threads: { type: 'string' },
      scale: { type: 'string', default: '1' },
      repeats: { type: 'string', default: '5' },
      rounds: { type: 'string', default: '3' },
      scaling: { type: 'boolean', default: false },
      json: { type: 'string', default: join(buildFolder, 'results.json') },
      from: { type: 'string' },
      publish: { type: 'boolean' },
    },
  });
}

function chooseWorkloads(names: string[]): Workload[] {
  buildClient();
  const all = [...listWorkloads(), glmark2Workload];
  const matches = (workload: Workload, name: string) =>
    name === workload.name || name === workload.category;
  const unknown = names.find((name) => !all.some((workload) => matches(workload, name)));
  if (unknown) throw new Error(`No workload or category is named ${unknown}. See --list.`);
  return all.filter((one) => names.length === 0 || names.some((name) => matches(one, name)));
}

function failuresOf(row: Row): string[] {
  const outcomes = { ...row.outcomes, ...(row.oneThread && { 'one thread': row.oneThread }) };
  return Object.entries(outcomes).flatMap(([driver, outcome]) =>
    'error' in outcome ? `${row.name} on ${driver}: ${outcome.error}` : [],
  );
}

function runBenchmark({ values, positionals }: ReturnType<typeof parseOptions>): Report {
  const settings = {
    repeats: wholeNumber('repeats', values.repeats),
    rounds: wholeNumber('rounds', values.rounds),
    scale: positiveNumber('scale', values.scale),
    threads: values.threads === undefined ? undefined : wholeNumber('threads', values.threads),
  };
  const threads = settings.threads ?? availableParallelism();
  if (values.scaling && threads === 1) throw new Error('--scaling needs more than one thread');
  const workloads = chooseWorkloads(positionals);
  const drivers = values.drivers?.split(',').map(findDriver) ?? availableDrivers();

  const rows = workloads.map((workload, index) => {
    process.stderr.write(`[${index + 1}/${workloads.length}] ${workload.name}: `);
    const row = measure(workload, drivers, { ...settings, scaling: values.scaling });
    console.error(
      drivers.map(({ name }) => `${name} ${formatTime(row.outcomes[name])}`).join(', '),
    );
    return row;
  });
  const processor = cpus()[0].model.trim();
  const report = {
    ...settings,
    threads,
    processor,
    drivers: drivers.map(({ name }) => name),
    rows,
  };
  writeFileSync(values.json, `${JSON.stringify(report, null, 2)}\n`);
  return report;
}

await runScript(() => {
  const options = parseOptions();
  const { help, list, from, publish } = options.values;
  if (help) return console.log(USAGE);
  if (list) return console.table(chooseWorkloads(options.positionals));

  const report: Report = from ? JSON.parse(readFileSync(from, 'utf8')) : runBenchmark(options);
  console.log(`\n${renderTables(report)}`);
  for (const failure of report.rows.flatMap(failuresOf)) {
    console.error(failure);
    process.exitCode = 1;
  }
  if (publish) {
    const chart = '![The speed-up on each workload](performance.svg)';
    replaceResults(join(root, 'docs/performance.md'), `${chart}\n\n${renderTables(report)}`);
    writeFileSync(join(root, 'docs/performance.svg'), renderChart(report));
  }
});
