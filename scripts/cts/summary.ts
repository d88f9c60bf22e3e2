// The text that a run prints.
import { markdownTable } from '../markdown.ts';
import type { Changes } from './known-failures.ts';
import { isFailure, STATUSES, type CaseResult, type ResultFile } from './results.ts';
import { groupOf } from './suite.ts';

const KINDS_SHOWN = 40;
const EXAMPLES_SHOWN = 2;

function collect(results: CaseResult[], keyOf: (result: CaseResult) => string) {
  const collections = new Map<string, CaseResult[]>();
  for (const result of results) {
    const key = keyOf(result);
    if (!collections.has(key)) collections.set(key, []);
    collections.get(key)!.push(result);
  }
  return collections;
}

const countOf = (results: CaseResult[], status: string): number =>
  results.filter((result) => result.status === status).length;

function passRate(results: CaseResult[]): string {
  const ran = results.length - countOf(results, 'unsupported');
  const basisPoints = Math.floor((countOf(results, 'pass') / ran) * 10000);
  return ran === 0 ? '–' : `${(basisPoints / 100).toFixed(2)}%`;
}

export function groupTable(results: CaseResult[]): string {
  const groups = collect(results, ({ name }) => groupOf(name));
  const row = (title: string, cases: CaseResult[]) => [
    title,
    ...STATUSES.map((status) => `${countOf(cases, status)}`),
    passRate(cases),
  ];
  const rows = [...groups.keys()].sort().map((group) => row(group, groups.get(group)!));
  return markdownTable(['group', ...STATUSES, 'pass rate'], [...rows, row('total', results)]);
}

/** Passes and failures of several drivers side by side, on the cases that all of them were given. */
export function comparisonTable(files: ResultFile[]): string {
  const nameSets = files.map(({ cases }) => new Set(cases.map(({ name }) => name)));
  const isShared = ({ name }: CaseResult) => nameSets.every((names) => names.has(name));
  const columns = files.map(({ cases }) => cases.filter(isShared));
  const row = (title: string, includes: (result: CaseResult) => boolean) => {
    const parts = columns.map((cases) => cases.filter(includes));
    const cells = parts.map(
      (part) => `${countOf(part, 'pass')} / ${part.filter(isFailure).length}`,
    );
    return [title, `${parts[0].length}`, ...cells];
  };
  const groups = [...new Set(columns[0].map(({ name }) => groupOf(name)))].sort();
  return markdownTable(
    ['group', 'cases', ...files.map(({ driver }) => `${driver}: pass / fail`)],
    [
      ...groups.map((group) => row(group, ({ name }) => groupOf(name) === group)),
      row('total', () => true),
      ['pass rate', '', ...columns.map(passRate)],
    ],
  );
}

/** Failures of one kind share a group and a message, but for its numbers. */
function kindOf({ name, status, message, stderr }: CaseResult): string {
  const reason = stderr?.split('\n')[0] ?? message ?? '';
  return `${groupOf(name)} ${status} ${reason.replace(/0x[\da-f]+|\d+/g, '#')}`;
}

function describeKind(cases: CaseResult[]): string {
  const [{ status, message, stderr }] = cases;
  const details = [
    ...(stderr?.split('\n') ?? []),
    ...cases.slice(0, EXAMPLES_SHOWN).map((c) => c.name),
  ];
  return [`${cases.length} × ${status}: ${message}`, ...details].join('\n    ');
}

export function describeChanges({ newFailures, fixed, knownCount }: Changes): string {
  const kinds = [...collect(newFailures, kindOf).values()].sort((a, b) => b.length - a.length);
  const hidden = kinds.length - KINDS_SHOWN;
  return [
    ...kinds.slice(0, KINDS_SHOWN).map(describeKind),
    ...(hidden > 0 ? [`The result file has ${hidden} more kinds of failure.`] : []),
    ...fixed.map(({ pattern, cause }) => `Now passes: ${pattern.text} (was: ${cause})`),
    `${newFailures.length} new failures, ${knownCount} known, ${fixed.length} entries fixed.`,
  ].join('\n');
}

export function progressLine(results: CaseResult[], total: number): string {
  const failures = results.filter(isFailure).length;
  return `${results.length}/${total} cases: ${countOf(results, 'pass')} pass, ${failures} fail`;
}
