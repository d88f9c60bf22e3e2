import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compute } from '../support/index.ts';

const statusOf = (task: string) => readFileSync(`/proc/self/task/${task}/status`, 'utf8');

function allowedCpus(status: string): bigint {
  const [, mask] = /Cpus_allowed:\s+(\S+)/.exec(status)!;
  return BigInt(`0x${mask.replaceAll(',', '')}`);
}

test("workers may run on all of the process's CPUs but one", ({ skip }) => {
  compute('void main() {}', [new Int32Array(1)], { groups: 100 });
  const statuses = readdirSync('/proc/self/task').map(statusOf);
  const workers = statuses.filter((status) => status.includes('scoria-worker'));
  const all = allowedCpus(statusOf(`${process.pid}`));
  const isOne = (cpus: bigint) => cpus > 0n && (cpus & (cpus - 1n)) === 0n;
  skip(workers.length === 0 || isOne(all), 'there is one thread or one CPU');
  expect(workers.map((status) => isOne(all ^ allowedCpus(status)))).not.toContain(false);
});
