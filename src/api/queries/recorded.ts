import type { RecordedCommands } from '../../abi/generated/commands.ts';
import { VkQueryType } from '../../abi/generated/vulkan.ts';
import type { Encoder } from '../../queue/encoder.ts';
import { withStreamQuery } from '../../queue/graphics/feedback.ts';
import {
  copyQueries,
  COUNTERS_OFFSET,
  type QueryRange,
  resetQueries,
} from '../../queue/queries.ts';
import { Buffer } from '../memory/buffer.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { QueryPool } from './query-pool.ts';

/** Makes `counters` those of the active query of a pool's type, or with zero, ends that. */
function activate(
  { queries, encoder }: Recorder,
  { type }: QueryPool,
  counters: number,
  stream: number,
): void {
  if (type === VkQueryType.OCCLUSION) queries.occlusion = counters;
  else if (type === VkQueryType.PIPELINE_STATISTICS) queries.statistics = counters;
  else queries.streams = withStreamQuery(encoder, queries.streams, type, stream, counters);
}

/** Under multiview a query takes a slot for each view. The first gets the result, the rest zero. */
function slotsOf(recorder: Recorder, pool: QueryPool, query: number): QueryRange {
  let views = 0;
  for (let mask = recorder.graphics.viewMask; mask !== 0; mask &= mask - 1) views++;
  return pool.range(query, views || 1);
}

function markAvailable(encoder: Encoder, { address, count, pitch }: QueryRange): void {
  for (let i = 0; i < count; i++) encoder.signal(address + i * pitch, 1);
}

function beginQuery(
  recorder: Recorder,
  handle: number,
  query: number,
  _flags: number,
  stream = 0,
): void {
  const pool = lookup(QueryPool, handle);
  activate(recorder, pool, pool.range(query, 1).address + COUNTERS_OFFSET, stream);
}

function endQuery(recorder: Recorder, handle: number, query: number, stream = 0): void {
  const pool = lookup(QueryPool, handle);
  const slots = slotsOf(recorder, pool, query);
  activate(recorder, pool, 0, stream);
  recorder.graphics.afterDraws(() => markAvailable(recorder.encoder, slots));
}

function writeTimestamp(recorder: Recorder, _stage: number, pool: number, query: number): void {
  const slots = slotsOf(recorder, lookup(QueryPool, pool), query);
  recorder.graphics.flush();
  recorder.encoder.timestamp(slots.address + COUNTERS_OFFSET);
  markAvailable(recorder.encoder, slots);
}

export const recordedQueryCommands = {
  vkCmdResetQueryPool(recorder, queryPool, first, count) {
    resetQueries(recorder.encoder, lookup(QueryPool, queryPool).range(first, count));
  },

  vkCmdBeginQuery: beginQuery,
  vkCmdBeginQueryIndexedEXT: beginQuery,
  vkCmdEndQuery: endQuery,
  vkCmdEndQueryIndexedEXT: endQuery,
  vkCmdWriteTimestamp: writeTimestamp,
  vkCmdWriteTimestamp2: writeTimestamp,

  vkCmdCopyQueryPoolResults(recorder, queryPool, first, count, buffer, offset, stride, flags) {
    const range = lookup(QueryPool, queryPool).range(first, count);
    copyQueries(recorder.encoder, range, lookup(Buffer, buffer).address + offset, stride, flags);
  },
} satisfies RecordedCommands<Recorder>;
