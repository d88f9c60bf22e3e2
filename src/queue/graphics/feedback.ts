// Transform feedback's counters, and the queries of vertex streams.
import { VkQueryType } from '../../abi/generated/vulkan.ts';
import { bytesAt, writeU64 } from '../../abi/memory.ts';
import { Layout } from '../../ir/layout.ts';
import type { Func } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { StreamQueriesLayout } from '../../kernels/graphics/layouts.ts';
import { MAX_STREAMS } from '../../kernels/graphics/limits.ts';
import { buildRoutine } from '../../kernels/routine.ts';
import type { Encoder } from '../encoder.ts';
import { sharedRoutine } from '../routines.ts';

const CounterLayout = new Layout({
  to: Type.I64,
  from: Type.I64,
  less: Type.I32,
  divisor: Type.I32,
});

function buildCounterCopy(): Func {
  return buildRoutine('copy counter', (b, { args }) => {
    const job = CounterLayout.at(b, args);
    const bytes = b.sub(
      b.maxU(b.load(Type.I32, job.get('from')), job.get('less')),
      job.get('less'),
    );
    b.store(job.get('to'), 0, b.divU(bytes, job.get('divisor')));
  });
}

/** Appends a job that stores at `to` the word at `from`, less `less`, over `divisor`. */
export function copyCounter(
  encoder: Encoder,
  to: number,
  from: number,
  less = 0,
  divisor = 1,
): void {
  const args = encoder.record(CounterLayout, { to, from, less, divisor });
  encoder.job(sharedRoutine('copy counter', buildCounterCopy), args, 1);
}

/** A copy of a StreamQueriesLayout record with one query's counters changed. Zero stands for no queries. */
export function withStreamQuery(
  encoder: Encoder,
  old: number,
  type: VkQueryType,
  stream: number,
  counters: number,
): number {
  const { size, offset } = StreamQueriesLayout;
  const record = old ? encoder.copy(old, size) : encoder.allocate(size);
  const list = type === VkQueryType.PRIMITIVES_GENERATED_EXT ? offset.generated : offset.captured;
  writeU64(record + list + (stream % MAX_STREAMS) * 8, counters);
  return bytesAt(record, size).some((byte) => byte !== 0) ? record : 0;
}
