import { expect, test } from 'vitest';
import { renderChart } from '../../bench/runner/chart.ts';
import { disagreement } from '../../bench/runner/check.ts';
import { categoryMeans, combine, median, serialShare, speedUp } from '../../bench/runner/report.ts';

const floats = (...values: number[]) => new Uint8Array(Float32Array.from(values).buffer);

const row = (category: string, scoria: object) => ({
  name: category,
  category,
  outcomes: { scoria, lavapipe: { median: 80 }, swiftshader: { median: 40 } },
});

test('a result must lie within the tolerance, and NaN never does', () => {
  const check = { type: 'f32', tolerance: 0.01, outliers: 0 };
  expect(disagreement(floats(100, 1.9), floats(100, 1), check)).toBeUndefined();
  expect(disagreement(floats(100, 2.5), floats(100, 1), check)).toContain('value 1 is 2.5');
  expect(disagreement(floats(100, NaN), floats(100, 1), check)).toContain('NaN');
  expect(disagreement(floats(100), floats(100, 1), check)).toContain('4 bytes');
  expect(disagreement(floats(100, 9), floats(100, 1), { ...check, outliers: 0.5 })).toBeUndefined();
});

test('a speed-up is against the faster peer, and a failure has none', () => {
  const rows = [
    row('compute', { median: 20 }),
    row('compute', { median: 5 }),
    row('graphics', { median: 80 }),
    row('graphics', { error: 'wrong result' }),
  ];
  expect(rows.map(speedUp)).toEqual([2, 8, 0.5, undefined]);
  expect(categoryMeans({ rows })).toEqual([['compute', 4]]);
  expect(renderChart({ rows }).match(/\d\.\d\d×/g)).toEqual(['2.00×', '8.00×', '0.50×']);
});

test('medians and serial shares', () => {
  expect([median([9, 1, 10]), median([4, 1, 2, 100])]).toEqual([9, 3]);
  expect(serialShare(1.6, 2)).toBeCloseTo(0.25);
});

test('processes pool their times, and one failure spoils them all', () => {
  const first = { median: 2, times: [1, 2, 9], peakMebibytes: 60 };
  const second = { median: 4, times: [3, 4, 5], peakMebibytes: 50 };
  const failure = { error: 'wrong result' };
  expect(combine(first, second)).toMatchObject({ median: 3.5, peakMebibytes: 60 });
  expect([combine(first, failure), combine(failure, second)]).toEqual([failure, failure]);
});
