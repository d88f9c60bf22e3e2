// The benchmark's results, as they are saved, and the figures that follow from them.
import type { RunSettings, Workload } from './client.ts';
import { SUBJECT } from '../../scripts/drivers/drivers.ts';

export interface Timing {
  median: number;
  times: number[];
  peakMebibytes?: number;
}

export type Outcome = Timing | { error: string };

export interface Row extends Workload {
  outcomes: Record<string, Outcome>;
  /** Scoria on one thread, when scaling is measured. */
  oneThread?: Outcome;
}

export interface Report extends RunSettings {
  /** Absent where there was one. */
  rounds?: number;
  processor: string;
  threads: number;
  drivers: string[];
  rows: Row[];
}

export const timingOf = (outcome?: Outcome): Timing | undefined =>
  outcome && 'median' in outcome ? outcome : undefined;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Pools the times of two processes. One failure spoils all. */
export function combine(earlier: Outcome | undefined, later: Outcome): Outcome {
  if (!earlier || 'error' in later) return later;
  if ('error' in earlier) return earlier;
  const times = [...earlier.times, ...later.times];
  const peakMebibytes =
    later.peakMebibytes && Math.max(later.peakMebibytes, earlier.peakMebibytes!);
  return { median: median(times), times, peakMebibytes };
}

/** How many times faster Scoria is than the fastest peer. */
export function speedUp(row: Row): number | undefined {
  const own = timingOf(row.outcomes[SUBJECT]);
  const peerTimes = Object.entries(row.outcomes)
    .filter(([driver]) => driver !== SUBJECT)
    .flatMap(([, outcome]) => timingOf(outcome)?.median ?? []);
  return own && peerTimes.length > 0 ? Math.min(...peerTimes) / own.median : undefined;
}

/** The geometric mean of the speed-ups in each category where all of them are known. */
export function categoryMeans(report: Report): [category: string, mean: number][] {
  const categories = new Set(report.rows.map((row) => row.category));
  return [...categories].flatMap((category) => {
    const rows = report.rows.filter((row) => row.category === category);
    const product = rows.reduce((total, row) => total * (speedUp(row) ?? NaN), 1);
    return Number.isNaN(product) ? [] : [[category, product ** (1 / rows.length)]];
  });
}

/** The share of the one-thread time that does not shrink with more threads, by Amdahl's law. */
export function serialShare(gain: number, threads: number): number {
  const share = (threads / gain - 1) / (threads - 1);
  return Math.min(Math.max(share, 0), 1);
}

export const projectedGain = (share: number, threads: number): number =>
  1 / (share + (1 - share) / threads);
