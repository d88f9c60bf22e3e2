import { allocate, free } from '../../abi/allocation.ts';
import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkQueryPipelineStatistic,
  type VkQueryPoolCreateInfo,
  VkQueryResult,
  VkQueryType,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { fillBytes, readBigU64, readU32, writeBigU64, writeU32 } from '../../abi/memory.ts';
import { COUNTERS_OFFSET, type QueryRange } from '../../queue/queries.ts';
import { Device } from '../device/device.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';
import { waitOnDevice } from '../sync/sync-word.ts';

const COUNTERS_BY_TYPE: Partial<Record<VkQueryType, number>> = {
  [VkQueryType.OCCLUSION]: 1,
  [VkQueryType.TIMESTAMP]: 1,
  [VkQueryType.TRANSFORM_FEEDBACK_STREAM_EXT]: 2,
  [VkQueryType.PRIMITIVES_GENERATED_EXT]: 1,
  [VkQueryType.PIPELINE_STATISTICS]:
    Math.log2(VkQueryPipelineStatistic.COMPUTE_SHADER_INVOCATIONS) + 1,
};

export class QueryPool extends VulkanObject {
  readonly type: VkQueryType;
  private readonly count: number;
  private readonly counters: number;
  private readonly pitch: number;
  private readonly address: number;

  constructor(
    private readonly device: Device,
    info: VkQueryPoolCreateInfo,
  ) {
    super();
    this.type = info.queryType;
    const counterCount = COUNTERS_BY_TYPE[this.type];
    if (!counterCount) {
      const message = `the query type ${VkQueryType[this.type] ?? this.type} is not supported`;
      throw new VulkanError(VkResult.ERROR_FEATURE_NOT_PRESENT, message);
    }
    const chosen = this.type === VkQueryType.PIPELINE_STATISTICS ? info.pipelineStatistics : ~0;
    this.counters = chosen & ((1 << counterCount) - 1);
    this.count = info.queryCount;
    this.pitch = COUNTERS_OFFSET + counterCount * 8;
    this.address = allocate(this.count * this.pitch);
  }

  range(first: number, count: number): QueryRange {
    if (first + count > this.count) {
      const message = `${this} has ${this.count} queries, so no query ${first + count - 1}`;
      throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
    }
    const { pitch, counters } = this;
    return { address: this.address + first * pitch, count, pitch, counters };
  }

  // A program that has read one result may destroy the pool while jobs still mark the next.
  protected override release(): void {
    this.device.retire(() => free(this.address));
  }
}

const isAvailable = (query: number): boolean => readU32(query) !== 0;

/** Writes one query's results, and tells whether it was available. */
function readQuery(query: number, counters: number, target: number, flags: number): boolean {
  const wide = (flags & VkQueryResult._64) !== 0;
  const available = isAvailable(query);
  const store = (value: bigint): void =>
    wide ? writeBigU64(target, value) : writeU32(target, Number(BigInt.asUintN(32, value)));
  for (let index = 0; counters >> index; index++) {
    if (!(counters & (1 << index))) continue;
    if (available || flags & VkQueryResult.PARTIAL) {
      store(readBigU64(query + COUNTERS_OFFSET + index * 8));
    }
    target += wide ? 8 : 4;
  }
  if (flags & VkQueryResult.WITH_AVAILABILITY) store(BigInt(available));
  return available;
}

export const queryPoolCommands = {
  vkCreateQueryPool(device, pCreateInfo, pAllocator, pQueryPool) {
    createObject(pAllocator, pQueryPool, () => new QueryPool(lookup(Device, device), pCreateInfo));
  },

  vkDestroyQueryPool(_device, queryPool) {
    destroyObject(QueryPool, queryPool);
  },

  vkResetQueryPool(_device, queryPool, first, count) {
    const { address, pitch } = lookup(QueryPool, queryPool).range(first, count);
    fillBytes(address, 0, count * pitch);
  },

  vkGetQueryPoolResults(handle, queryPool, first, count, _dataSize, pData, stride, flags) {
    const device = lookup(Device, handle);
    const { address, pitch, counters } = lookup(QueryPool, queryPool).range(first, count);
    let result = VkResult.SUCCESS;
    for (let i = 0; i < count; i++) {
      const query = address + i * pitch;
      const mustWait = flags & VkQueryResult.WAIT && !isAvailable(query);
      if (mustWait) waitOnDevice(device, () => isAvailable(query));
      if (!readQuery(query, counters, pData + i * stride, flags)) result = VkResult.NOT_READY;
    }
    device.checkAlive();
    return result;
  },
} satisfies Commands;
