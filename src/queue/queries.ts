// The jobs that reset, count into and copy queries.
import { VkQueryPipelineStatistic, VkQueryResult } from '../abi/generated/vulkan.ts';
import type { Builder } from '../ir/builder.ts';
import { Layout } from '../ir/layout.ts';
import type { Func, Node } from '../ir/node.ts';
import { Access, Atomic } from '../ir/ops.ts';
import { Type } from '../ir/types.ts';
import { buildRoutine } from '../kernels/routine.ts';
import type { Encoder, JobSink } from './encoder.ts';
import { sharedRoutine } from './routines.ts';

/** A query is 64-bit words: 1 once it is available, then its counters. */
export const COUNTERS_OFFSET = 8;
const COMPUTE_INVOCATIONS = Math.log2(VkQueryPipelineStatistic.COMPUTE_SHADER_INVOCATIONS);

/** Consecutive queries of one pool. */
export interface QueryRange {
  readonly address: number;
  readonly count: number;
  /** Bytes from one query to the next. */
  readonly pitch: number;
  /** A bit for each counter that is part of the result. */
  readonly counters: number;
}

const ResetLayout = new Layout({ address: Type.I64, bytes: Type.I64 });

function buildReset(): Func {
  return buildRoutine('reset queries', (b, { args, worker }) => {
    const reset = ResetLayout.at(b, args);
    b.call(Type.Void, worker.get('memset'), [reset.get('address'), b.i32(0), reset.get('bytes')]);
  });
}

export function resetQueries(encoder: Encoder, { address, count, pitch }: QueryRange): void {
  const args = encoder.record(ResetLayout, { address, bytes: count * pitch });
  encoder.job(sharedRoutine('reset queries', buildReset), args, 1);
}

const CountLayout = new Layout({ counter: Type.I64, groupCount: Type.I64, groupSize: Type.I64 });

function buildCount(): Func {
  return buildRoutine('count invocations', (b, { args }) => {
    const count = CountLayout.at(b, args);
    let total = count.get('groupSize');
    for (let axis = 0; axis < 3; axis++) {
      const groups = b.load(Type.I32, count.get('groupCount'), axis * 4);
      total = b.mul(total, b.convertU(groups, Type.I64));
    }
    b.atomic(Atomic.Add, count.get('counter'), total);
  });
}

/** Adds a dispatch to the `statistics` counters. `groupCount` is the address of its three counts. */
export function countInvocations(
  encoder: JobSink,
  statistics: number,
  groupCount: number,
  groupSize: number,
): void {
  const counter = statistics + COMPUTE_INVOCATIONS * 8;
  const args = encoder.record(CountLayout, { counter, groupCount, groupSize });
  encoder.job(sharedRoutine('count invocations', buildCount), args, 1);
}

const CopyLayout = new Layout({
  address: Type.I64,
  target: Type.I64,
  stride: Type.I64,
  count: Type.I32,
  pitch: Type.I32,
  counters: Type.I32,
});

function copyQuery(b: Builder, query: Node, target: Node, counters: Node, flags: number): void {
  const wide = (flags & VkQueryResult._64) !== 0;
  const available = b.load(Type.I64, query, 0, Access.Volatile);
  const next = b.variable(target);
  const store = (value: Node): void => b.store(next.get(), 0, wide ? value : b.toInt(value));
  const written = flags & VkQueryResult.PARTIAL ? b.bool(true) : b.ne(available, 0);
  b.forEachBit(counters, (index) => {
    const counter = b.address(query, index, 8);
    b.if(written, () => store(b.load(Type.I64, counter, COUNTERS_OFFSET, Access.Volatile)));
    next.add(wide ? 8 : 4);
  });
  if (flags & VkQueryResult.WITH_AVAILABILITY) store(available);
}

function buildCopy(flags: number): Func {
  return buildRoutine('copy queries', (b, { args }) => {
    const copy = CopyLayout.at(b, args);
    b.for(0, copy.get('count'), 1, (index) => {
      const query = b.address(copy.get('address'), index, copy.get('pitch'));
      const target = b.address(copy.get('target'), index, copy.get('stride'));
      copyQuery(b, query, target, copy.get('counters'), flags);
    });
  });
}

export function copyQueries(
  encoder: Encoder,
  range: QueryRange,
  target: number,
  stride: number,
  flags: number,
): void {
  if (flags & VkQueryResult.WAIT) {
    for (let i = 0; i < range.count; i++) encoder.wait(range.address + i * range.pitch, 1);
  }
  const shape = flags & ~VkQueryResult.WAIT;
  const routine = sharedRoutine(`copy queries ${shape}`, () => buildCopy(shape));
  encoder.job(routine, encoder.record(CopyLayout, { ...range, target, stride }), 1);
}
