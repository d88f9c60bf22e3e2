// Runs a command buffer with a timestamp between its jobs, and turns the times into trace spans.
import { allocate, codeName, free } from '../../abi/allocation.ts';
import { registerCallback, unregisterCallback } from '../../abi/callbacks.ts';
import { JOB_SIZE, type Submission, readJob } from '../../abi/jobs.ts';
import { readU64 } from '../../abi/memory.ts';
import { native } from '../../abi/native.ts';
import { type Span, trace } from '../../abi/trace.ts';
import type { Encoder } from '../../queue/encoder.ts';
import type { Queue } from '../device/queue.ts';
import { findObject } from '../object.ts';

/** A span over the jobs from `start` up to `end`, before their times are known. */
type JobRange = Span;

function jobRange(encoder: Encoder, index: number): JobRange {
  const { routine, count, tag } = readJob(encoder.jobs + index * JOB_SIZE);
  const builtin = Object.entries(native.routines).find(([, address]) => address === routine);
  const routineName = codeName(routine) ?? builtin?.[0] ?? 'job';
  const pipeline = findObject(tag);
  return {
    category: 'job',
    name: pipeline?.debugName ? `${routineName}: ${pipeline.debugName}` : routineName,
    start: index,
    end: index + 1,
    details: { items: count, pipeline: pipeline?.toString() },
  };
}

/** A region that is still open ends with the command buffer. */
function labelRanges({ labelMarks, jobCount }: Encoder): JobRange[] {
  const ranges = [];
  const open = [];
  for (const { job, name } of labelMarks) {
    if (name !== undefined) {
      const range = { category: 'label', name, start: job, end: jobCount };
      ranges.push(range);
      open.push(range);
    } else {
      Object.assign(open.pop() ?? {}, { end: job });
    }
  }
  return ranges;
}

export function runTraced(submission: Submission, queue: Queue, encoder: Encoder): void {
  const { jobs, jobCount } = encoder;
  const name = ['submission', ...queue.labels].join(': ');
  const ranges = [
    { category: 'submission', name, start: 0, end: jobCount },
    ...labelRanges(encoder),
    ...Array.from({ length: jobCount }, (_, index) => jobRange(encoder, index)),
  ];
  const stamps = allocate((jobCount + 1) * 8);
  for (let index = 0; index <= jobCount; index++) {
    submission.add(native.routines.timestamp, stamps + index * 8);
    if (index < jobCount) submission.run(jobs + index * JOB_SIZE, 1);
  }
  const callback = registerCallback(() => {
    const timeOf = (index: number): number => readU64(stamps + index * 8);
    const spans = ranges.map((range) => ({
      ...range,
      start: timeOf(range.start),
      end: timeOf(range.end),
    }));
    trace?.add(`${queue}`, spans);
    unregisterCallback(callback);
    free(stamps);
  });
  submission.callback(callback);
}
