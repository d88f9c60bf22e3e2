import { expect, test } from 'vitest';
import * as t from '../support/index.ts';
import { GpuBuffer, vk, VkQueryType, VkResult, withGpu } from '../support/index.ts';

const { _64, WAIT, WITH_AVAILABILITY } = t.VkQueryResult;
const { ALL_COMMANDS } = t.VkPipelineStage;

function createPool(
  gpu: t.Gpu,
  queryType: VkQueryType,
  queryCount: number,
  pipelineStatistics = 0,
) {
  const info = { queryType, queryCount, pipelineStatistics };
  const pool = gpu.own(vk.createQueryPool(gpu.device, info), vk.destroyQueryPool);
  vk.resetQueryPool(gpu.device, pool, 0, queryCount);
  return pool;
}

test('statistics count direct and indirect dispatches, and give only the chosen counters', () =>
  withGpu((gpu) => {
    const { INPUT_ASSEMBLY_VERTICES, COMPUTE_SHADER_INVOCATIONS } = t.VkQueryPipelineStatistic;
    const statistics = INPUT_ASSEMBLY_VERTICES | COMPUTE_SHADER_INVOCATIONS;
    const pool = createPool(gpu, VkQueryType.PIPELINE_STATISTICS, 1, statistics);
    const code = t.glsl('comp', 'layout(local_size_x = 5) in; void main() {}');
    const pipeline = t.computePipeline(gpu, code);
    const counts = new GpuBuffer(gpu, Uint32Array.of(10, 2, 1));
    const results = new GpuBuffer(gpu, 24);
    gpu.run((commands) => {
      pipeline.bind(commands);
      vk.cmdBeginQuery(commands, pool, 0, 0);
      vk.cmdDispatch(commands, 1, 2, 3);
      vk.cmdDispatchIndirect(commands, counts.handle, 0);
      vk.cmdEndQuery(commands, pool, 0);
      vk.cmdDispatch(commands, 1, 1, 1);
      vk.cmdCopyQueryPoolResults(
        commands,
        pool,
        0,
        1,
        results.handle,
        0,
        24,
        _64 | WAIT | WITH_AVAILABILITY,
      );
    });
    expect([...results.read(BigUint64Array)]).toEqual([0n, 130n, 1n]);
  }));

test('an unavailable query is reported as such, and a copy leaves its result alone', () =>
  withGpu((gpu) => {
    const pool = createPool(gpu, VkQueryType.OCCLUSION, 2);
    const copied = new GpuBuffer(gpu, Uint32Array.of(7, 7, 7, 7));
    gpu.run((commands) => {
      for (const query of [0, 1]) {
        vk.cmdBeginQuery(commands, pool, query, 0);
        vk.cmdEndQuery(commands, pool, query);
      }
      vk.cmdResetQueryPool(commands, pool, 0, 1);
      vk.cmdCopyQueryPoolResults(commands, pool, 0, 2, copied.handle, 0, 8, WITH_AVAILABILITY);
    });
    expect([...copied.read(Uint32Array)]).toEqual([7, 0, 0, 1]);

    const bytes = vk.getQueryPoolResults(gpu.device, pool, 0, 2, 16, 8, WITH_AVAILABILITY);
    const [, firstAvailable, ...second] = new Uint32Array(bytes.buffer);
    expect([t.lastResult(), firstAvailable, ...second]).toEqual([VkResult.NOT_READY, 0, 0, 1]);
  }));

test('timestamps are nanoseconds of the monotonic clock', () =>
  withGpu((gpu) => {
    const pool = createPool(gpu, VkQueryType.TIMESTAMP, 2);
    const results = new GpuBuffer(gpu, 16);
    const before = process.hrtime.bigint();
    gpu.run((commands) => {
      for (const query of [0, 1]) vk.cmdWriteTimestamp(commands, ALL_COMMANDS, pool, query);
      vk.cmdCopyQueryPoolResults(commands, pool, 0, 2, results.handle, 0, 8, _64 | WAIT);
    });
    const times = [before, ...results.read(BigUint64Array), process.hrtime.bigint()];
    expect(times).toEqual(times.toSorted((a, b) => Number(a - b)));
  }));
