import { markdownTable } from '../../scripts/markdown.ts';
import { SUBJECT } from '../../scripts/drivers/drivers.ts';
import {
  categoryMeans,
  projectedGain,
  serialShare,
  speedUp,
  timingOf,
  type Outcome,
  type Report,
} from './report.ts';

const PROJECTED_THREADS = [16, 64];

export const formatRatio = (ratio?: number): string => (ratio ? `${ratio.toFixed(2)}×` : '–');

export function formatTime(outcome?: Outcome): string {
  if (!outcome) return '–';
  const time = timingOf(outcome)?.median;
  return time === undefined ? 'failed' : time.toFixed(time < 100 ? 1 : 0);
}

function timesTable(report: Report): string {
  const rows = report.rows.map((row) => [
    row.name,
    row.description,
    ...report.drivers.map((driver) => formatTime(row.outcomes[driver])),
    formatRatio(speedUp(row)),
  ]);
  return markdownTable(['workload', 'work', ...report.drivers, 'speed-up'], rows, 2);
}

function meansLine(report: Report): string {
  const means = categoryMeans(report).map(([name, mean]) => `${name} ${formatRatio(mean)}`);
  return means.length > 0 ? `Geometric means of the speed-ups: ${means.join(', ')}.` : '';
}

function startUpMemoryLine(report: Report): string {
  const outcomes = report.rows.find((row) => row.name === 'start-up')?.outcomes ?? {};
  const peaks = Object.entries(outcomes).flatMap(([driver, outcome]) => {
    const timing = timingOf(outcome);
    return timing?.peakMebibytes ? `${driver} ${timing.peakMebibytes.toFixed(0)} MiB` : [];
  });
  return peaks.length > 0 ? `Peak memory of the start-up workload: ${peaks.join(', ')}.` : '';
}

function scalingTable({ rows, threads }: Report): string {
  const lines = rows.flatMap((row) => {
    const alone = timingOf(row.oneThread);
    const together = timingOf(row.outcomes[SUBJECT]);
    if (!alone || !together) return [];
    const gain = alone.median / together.median;
    const share = serialShare(gain, threads);
    const projections = PROJECTED_THREADS.map((count) => formatRatio(projectedGain(share, count)));
    const percent = `${(share * 100).toFixed(0)}%`;
    return [[row.name, formatTime(alone), formatRatio(gain), percent, ...projections]];
  });
  const header = ['workload', 'one thread', `gain on ${threads}`, 'serial share'];
  const projected = PROJECTED_THREADS.map((count) => `at most, on ${count}`);
  return lines.length > 0 ? markdownTable([...header, ...projected], lines) : '';
}

export function renderTables(report: Report): string {
  const size = report.scale === 1 ? '' : ` The work is ${report.scale}× the stated size.`;
  const processes = (report.rounds ?? 1) > 1 ? ` in each of ${report.rounds} processes` : '';
  const caption =
    `Milliseconds, the median of ${report.repeats} runs${processes}, on ${report.threads} ` +
    `${report.threads === 1 ? 'thread' : 'threads'} of ${report.processor}. ` +
    `The speed-up is the fastest peer's time over Scoria's.${size}`;
  const sections = [timesTable, meansLine, startUpMemoryLine, scalingTable];
  return [caption, ...sections.map((section) => section(report))].filter(Boolean).join('\n\n');
}
