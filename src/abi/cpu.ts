// How many threads the driver may keep busy.
import { readFileSync } from 'node:fs';
import { native } from './native.ts';
import { MAX_THREADS, settings } from './settings.ts';

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** The CPU time that the process's cgroups allow, in whole CPUs; Infinity without a quota. */
export function cgroupQuota(read: (path: string) => string = readOrEmpty): number {
  const version1 = (folder: string): string[] =>
    ['quota', 'period'].map((part) => read(`/sys/fs/cgroup/cpu${folder}/cpu.cfs_${part}_us`));
  const version2 = (folder: string): string[] => read(`/sys/fs/cgroup${folder}/cpu.max`).split(' ');
  let cpus = Infinity;
  for (const line of read('/proc/self/cgroup').split('\n')) {
    const [, controllers, path] = line.split(':');
    if (!path || (controllers && !controllers.split(',').includes('cpu'))) continue;
    // Each ancestor's quota binds too.
    const names = path.replace(/\/$/, '').split('/');
    for (; names.length > 0; names.pop()) {
      const [quota, period] = (controllers ? version1 : version2)(names.join('/')).map(Number);
      if (quota > 0 && period > 0) cpus = Math.min(cpus, Math.ceil(quota / period));
    }
  }
  return cpus;
}

let count = 0;

/** The number of threads that share a job, the queue's own included. */
export function threadCount(): number {
  count ||= settings.threads || Math.min(native.affinityCount(), cgroupQuota(), MAX_THREADS);
  return count;
}
