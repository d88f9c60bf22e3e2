import { expect, test } from 'vitest';
import { cgroupQuota } from '../../src/abi/cpu.ts';
import { readSettings } from '../../src/abi/settings.ts';

test('settings are read from their variables', () => {
  const environment = { SCORIA_THREADS: '3', SCORIA_TIMEOUT: '0.5', SCORIA_DEBUG: 'perf,stack' };
  const expected = { threads: 3, timeout: 0.5, debug: new Set(['perf', 'stack']) };
  expect(readSettings(environment)).toMatchObject(expected);
});

test.for([
  ['SCORIA_THREADS', '0'],
  ['SCORIA_THREADS', '1.5'],
  ['SCORIA_THREADS', '100000'],
  ['SCORIA_TIMEOUT', '-1'],
  ['SCORIA_TIMEOUT', '5s'],
  ['SCORIA_FRAMES', '0'],
  ['SCORIA_FRAMES', '5-2'],
  ['SCORIA_FRAMES', '1,,2'],
  ['SCORIA_CAPTURE_EXIT', 'yes'],
  ['SCORIA_DEBUG', 'perf,everything'],
])('%s=%s is reported, and the default stands', ([variable, value]) => {
  const warnings: string[] = [];
  expect(readSettings({ [variable]: value }, (line) => warnings.push(line))).toEqual(
    readSettings({}),
  );
  expect(warnings).toEqual([expect.stringContaining(`${variable}=${value}: expected`)]);
});

test.for([
  [Infinity, {}],
  [Infinity, { '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': 'max 100000\n' }],
  [2, { '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': '150000 100000\n' }],
  [
    3,
    {
      '/proc/self/cgroup': '0::/outer/inner\n',
      '/sys/fs/cgroup/outer/cpu.max': '300000 100000\n',
      '/sys/fs/cgroup/outer/inner/cpu.max': '800000 100000\n',
    },
  ],
  [
    4,
    {
      '/proc/self/cgroup': '3:memory:/job\n2:cpu,cpuacct:/job\n',
      '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '400000\n',
      '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
    },
  ],
] as [number, Record<string, string>][])('the cgroup quota is %d CPUs', ([cpus, files]) => {
  expect(cgroupQuota((path) => files[path] ?? '')).toBe(cpus);
});
