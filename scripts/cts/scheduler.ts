// Shares cases out among parallel deqp-vk processes.
import type { CaseResult } from './results.ts';
import { runSession, type SessionOptions } from './session.ts';

export interface Batch {
  names: string[];
  startSeconds: number;
}

const SMALLEST_SHARE = 20;

/**
 * Every process pays for building its group's tree, so a group is split only when there are
 * fewer groups than jobs. Groups that start slowly go first, so that the jobs end together.
 */
export function planBatches(groups: Batch[], jobs: number): Batch[] {
  const filled = groups.filter(({ names }) => names.length > 0);
  const batches = filled.flatMap(({ names, startSeconds }) => {
    const shares = Math.ceil(Math.min(jobs / filled.length, names.length / SMALLEST_SHARE));
    return Array.from({ length: shares }, (_, share) => ({
      names: names.filter((_, index) => index % shares === share),
      startSeconds,
    }));
  });
  return batches.sort((a, b) => b.startSeconds - a.startSeconds);
}

/** Starts the suite again after each crash or hang, with the cases that are left. */
async function runBatch({ names }: Batch, options: SessionOptions): Promise<void> {
  const left = new Set(names);
  const onResult = (result: CaseResult) => {
    left.delete(result.name);
    options.onResult(result);
  };
  while (left.size > 0 && !options.signal.aborted) {
    await runSession([...left], { ...options, onResult });
  }
}

/** Runs all the batches. If one cannot run, the others stop and its error is thrown. */
export async function runBatches(
  batches: Batch[],
  jobs: number,
  options: SessionOptions,
): Promise<void> {
  const waiting = [...batches];
  const failure = new AbortController();
  const signal = AbortSignal.any([options.signal, failure.signal]);
  async function work(): Promise<void> {
    for (let batch = waiting.shift(); batch; batch = waiting.shift()) {
      await runBatch(batch, { ...options, signal }).catch((error) => failure.abort(error));
    }
  }
  await Promise.all(Array.from({ length: jobs }, work));
  failure.signal.throwIfAborted();
}
