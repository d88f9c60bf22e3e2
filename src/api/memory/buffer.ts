import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkBindMemoryStatus,
  type VkBufferCreateInfo,
  VkExternalMemoryBufferCreateInfo,
  type VkMemoryRequirements,
  VkResult,
  WHOLE_SIZE,
} from '../../abi/generated/vulkan.ts';
import { writeI32 } from '../../abi/memory.ts';
import { Device } from '../device/device.ts';
import { BUFFER_ALIGNMENT } from '../device/limits.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';
import { declineDedicatedAllocation, DeviceMemory } from './device-memory.ts';
import { slackFor } from './external.ts';
import { MEMORY_TYPE_BITS } from './heap.ts';

export class Buffer extends VulkanObject {
  /** Zero until memory is bound. */
  address = 0;
  readonly size: number;
  /** The bytes of memory that it asks for. */
  readonly footprint: number;

  constructor(info: VkBufferCreateInfo) {
    super();
    this.size = info.size;
    const handleTypes = info.next(VkExternalMemoryBufferCreateInfo)?.handleTypes ?? 0;
    this.footprint = this.size + slackFor(handleTypes);
  }

  /** The bytes in a range, which may be given as VK_WHOLE_SIZE. It never reaches past the end. */
  rangeSize(offset: number, range: number = WHOLE_SIZE): number {
    return Math.max(0, Math.min(range, this.size - offset));
  }
}

function describeRequirements(
  { footprint: size }: Buffer,
  requirements: VkMemoryRequirements,
): void {
  requirements.assign({ size, alignment: BUFFER_ALIGNMENT, memoryTypeBits: MEMORY_TYPE_BITS });
}

function bind(handle: number, memory: number, offset: number): void {
  const buffer = lookup(Buffer, handle);
  buffer.address = lookup(DeviceMemory, memory).addressFor(buffer, offset, buffer.size);
}

export const bufferCommands = {
  vkCreateBuffer(device, pCreateInfo, pAllocator, pBuffer) {
    const { size } = pCreateInfo;
    const { heap } = lookup(Device, device).physicalDevice;
    createObject(pAllocator, pBuffer, () => {
      if (size <= heap.size) return new Buffer(pCreateInfo);
      const message = `a buffer of ${size} bytes exceeds maxBufferSize, ${heap.size}`;
      throw new VulkanError(VkResult.ERROR_OUT_OF_DEVICE_MEMORY, message);
    });
  },

  vkDestroyBuffer(_device, buffer) {
    destroyObject(Buffer, buffer);
  },

  vkGetBufferMemoryRequirements(_device, buffer, pMemoryRequirements) {
    describeRequirements(lookup(Buffer, buffer), pMemoryRequirements);
  },

  vkGetBufferMemoryRequirements2(_device, { buffer }, pMemoryRequirements) {
    describeRequirements(lookup(Buffer, buffer), pMemoryRequirements.memoryRequirements);
    declineDedicatedAllocation(pMemoryRequirements);
  },

  vkGetDeviceBufferMemoryRequirements(_device, { pCreateInfo }, pMemoryRequirements) {
    describeRequirements(new Buffer(pCreateInfo!), pMemoryRequirements.memoryRequirements);
    declineDedicatedAllocation(pMemoryRequirements);
  },

  vkBindBufferMemory(_device, buffer, memory, memoryOffset) {
    bind(buffer, memory, memoryOffset);
  },

  vkBindBufferMemory2(_device, _count, pBindInfos) {
    for (const info of pBindInfos) {
      bind(info.buffer, info.memory, info.memoryOffset);
      const status = info.next(VkBindMemoryStatus);
      if (status) writeI32(status.pResult, VkResult.SUCCESS);
    }
  },

  vkGetBufferDeviceAddress: (_device, { buffer }) => lookup(Buffer, buffer).address,

  // Only for capture and replay, which is not offered.
  vkGetBufferOpaqueCaptureAddress: () => 0,
} satisfies Commands;
