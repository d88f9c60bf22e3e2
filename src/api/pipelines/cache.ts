import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkPipelineCacheHeaderVersion,
  VkPipelineCacheHeaderVersionOne,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { readU64, writeU64 } from '../../abi/memory.ts';
import { DEVICE_ID, PIPELINE_CACHE_UUID, VENDOR_ID } from '../device/identity.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';

const HEADER_SIZE = VkPipelineCacheHeaderVersionOne.size;

/** Holds no code: its data is the header alone. */
class PipelineCache extends VulkanObject {}

export const pipelineCacheCommands = {
  vkCreatePipelineCache(_device, _info, pAllocator, pPipelineCache) {
    createObject(pAllocator, pPipelineCache, () => new PipelineCache());
  },

  vkDestroyPipelineCache(_device, pipelineCache) {
    destroyObject(PipelineCache, pipelineCache);
  },

  vkMergePipelineCaches(_device, dstCache, _count, pSrcCaches) {
    for (const cache of [dstCache, ...pSrcCaches]) lookup(PipelineCache, cache);
  },

  vkGetPipelineCacheData(_device, pipelineCache, pDataSize, pData) {
    lookup(PipelineCache, pipelineCache);
    const fits = pData === 0 || readU64(pDataSize) >= HEADER_SIZE;
    writeU64(pDataSize, fits ? HEADER_SIZE : 0);
    if (!fits) return VkResult.INCOMPLETE;
    if (pData === 0) return VkResult.SUCCESS;
    new VkPipelineCacheHeaderVersionOne(pData).assign({
      headerSize: HEADER_SIZE,
      headerVersion: VkPipelineCacheHeaderVersion.ONE,
      vendorID: VENDOR_ID,
      deviceID: DEVICE_ID,
      pipelineCacheUUID: PIPELINE_CACHE_UUID,
    });
    return VkResult.SUCCESS;
  },
} satisfies Commands;
