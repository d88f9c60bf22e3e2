import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export const STATUSES = ['pass', 'fail', 'crash', 'timeout', 'unsupported'] as const;
export type Status = (typeof STATUSES)[number];

export interface CaseResult {
  name: string;
  status: Status;
  seconds: number;
  /** The suite's verdict. Left out for a pass. */
  message?: string;
  /** What the driver printed during a case that failed. */
  stderr?: string;
}

export interface ResultFile {
  driver: string;
  seed: number;
  perGroup: number;
  /** False while the run goes on, and after it was interrupted. */
  complete: boolean;
  cases: CaseResult[];
}

export const isFailure = ({ status }: CaseResult): boolean =>
  status !== 'pass' && status !== 'unsupported';

/** One case to a line, so that grep finds a case together with its message. */
export function writeResults(path: string, { cases, ...run }: ResultFile): void {
  const lines = cases.map((result) => JSON.stringify(result)).join(',\n');
  const opening = JSON.stringify({ ...run, cases: [] }).slice(0, -']}'.length);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.part`, `${opening}\n${lines}\n]}\n`);
  renameSync(`${path}.part`, path);
}

export function readResults(path: string): ResultFile {
  try {
    const file = JSON.parse(readFileSync(path, 'utf8'));
    if (!Array.isArray(file.cases)) throw new Error('it lists no cases');
    return file;
  } catch (cause) {
    throw new Error(`Cannot read the results in ${path}: ${(cause as Error).message}`, { cause });
  }
}
