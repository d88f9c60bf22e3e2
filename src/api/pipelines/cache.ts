import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkPipelineCacheCreateInfo,
  VkPipelineCacheHeaderVersion,
  VkPipelineCacheHeaderVersionOne,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { bytesAt, readU64, writeU64 } from '../../abi/memory.ts';
import { decodeEntries, encodeEntry, entrySize } from '../../queue/cache/entries.ts';
import { DEVICE_ID, PIPELINE_CACHE_UUID, VENDOR_ID } from '../device/identity.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';

const HEADER_SIZE = VkPipelineCacheHeaderVersionOne.size;

function readInitialData({
  pInitialData,
  initialDataSize,
}: VkPipelineCacheCreateInfo): Map<string, Uint8Array> {
  if (initialDataSize < HEADER_SIZE) return new Map();
  const { pipelineCacheUUID } = new VkPipelineCacheHeaderVersionOne(pInitialData);
  if (pipelineCacheUUID.join() !== PIPELINE_CACHE_UUID.join()) return new Map();
  const body = bytesAt(pInitialData + HEADER_SIZE, initialDataSize - HEADER_SIZE);
  return decodeEntries(Buffer.from(body));
}

/** Its pipelines add their code whenever they compile some. */
export class PipelineCache extends VulkanObject {
  constructor(readonly entries: Map<string, Uint8Array>) {
    super();
  }

  get size(): number {
    return [...this.entries.values()].reduce((sum, code) => sum + entrySize(code), HEADER_SIZE);
  }

  /** Writes the header and as many entries as fit. Gives the bytes written. */
  write(address: number, capacity: number): number {
    if (capacity < HEADER_SIZE) return 0;
    new VkPipelineCacheHeaderVersionOne(address).assign({
      headerSize: HEADER_SIZE,
      headerVersion: VkPipelineCacheHeaderVersion.ONE,
      vendorID: VENDOR_ID,
      deviceID: DEVICE_ID,
      pipelineCacheUUID: PIPELINE_CACHE_UUID,
    });
    let written = HEADER_SIZE;
    for (const [fingerprint, code] of this.entries) {
      const size = entrySize(code);
      if (written + size > capacity) break;
      bytesAt(address + written, size).set(encodeEntry(fingerprint, code));
      written += size;
    }
    return written;
  }

  // Pipelines may outlive the cache, and would keep all of its code.
  protected override release(): void {
    this.entries.clear();
  }
}

export const pipelineCacheCommands = {
  vkCreatePipelineCache(_device, pCreateInfo, pAllocator, pPipelineCache) {
    createObject(pAllocator, pPipelineCache, () => new PipelineCache(readInitialData(pCreateInfo)));
  },

  vkDestroyPipelineCache(_device, pipelineCache) {
    destroyObject(PipelineCache, pipelineCache);
  },

  vkMergePipelineCaches(_device, dstCache, _count, pSrcCaches) {
    const { entries } = lookup(PipelineCache, dstCache);
    for (const source of pSrcCaches) {
      lookup(PipelineCache, source).entries.forEach((code, key) => entries.set(key, code));
    }
  },

  vkGetPipelineCacheData(_device, pipelineCache, pDataSize, pData) {
    const cache = lookup(PipelineCache, pipelineCache);
    const { size } = cache;
    const written = pData === 0 ? size : cache.write(pData, readU64(pDataSize));
    writeU64(pDataSize, written);
    return written < size ? VkResult.INCOMPLETE : VkResult.SUCCESS;
  },
} satisfies Commands;
