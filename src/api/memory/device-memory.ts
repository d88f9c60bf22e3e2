import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkMemoryAllocateInfo,
  VkMemoryDedicatedRequirements,
  type VkMemoryRequirements2,
  VkPeerMemoryFeature,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { writeI32, writeU32, writeU64 } from '../../abi/memory.ts';
import { Device } from '../device/device.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';
import type { Backing } from './backing.ts';
import { chooseBacking } from './external.ts';
import { type Heap, MEMORY_TYPE_BITS } from './heap.ts';

/** Plain pages: mapping is free, and a device address is a pointer. */
export class DeviceMemory extends VulkanObject {
  readonly address: number;
  readonly size: number;
  readonly backing: Backing;

  constructor(
    private readonly heap: Heap,
    info: VkMemoryAllocateInfo,
  ) {
    super();
    const size = (this.size = info.allocationSize);
    if (size > heap.size) {
      const message = `cannot allocate ${size} bytes from a heap of ${heap.size}`;
      throw new VulkanError(VkResult.ERROR_OUT_OF_DEVICE_MEMORY, message);
    }
    this.backing = chooseBacking(info);
    this.address = this.backing.address;
    heap.usage += size;
  }

  /** The address at which a resource of `size` bytes is bound, if it fits there. */
  addressFor(resource: VulkanObject, offset: number, size: number): number {
    if (offset + size <= this.size) return this.address + offset;
    const message = `${resource} needs ${size} bytes at offset ${offset} of ${this}, which has ${this.size}`;
    throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
  }

  protected override release(): void {
    this.backing.release();
    this.heap.usage -= this.size;
  }
}

/** No resource gains from an allocation of its own. */
export function declineDedicatedAllocation(requirements: VkMemoryRequirements2): void {
  requirements
    .next(VkMemoryDedicatedRequirements)
    ?.assign({ prefersDedicatedAllocation: false, requiresDedicatedAllocation: false });
}

function map(memory: number, offset: number, ppData: number): void {
  writeU64(ppData, lookup(DeviceMemory, memory).address + offset);
}

/** Memory is always mapped and coherent, so these commands only have handles to check. */
function checkRanges(_device: number, _count: number, ranges: { memory: number }[]): void {
  for (const { memory } of ranges) lookup(DeviceMemory, memory);
}

export const memoryCommands = {
  vkAllocateMemory(device, pAllocateInfo, pAllocator, pMemory) {
    const { heap } = lookup(Device, device).physicalDevice;
    createObject(pAllocator, pMemory, () => new DeviceMemory(heap, pAllocateInfo));
  },

  vkFreeMemory(_device, memory) {
    destroyObject(DeviceMemory, memory);
  },

  vkMapMemory(_device, memory, offset, _size, _flags, ppData) {
    map(memory, offset, ppData);
  },

  vkMapMemory2(_device, { memory, offset }, ppData) {
    map(memory, offset, ppData);
  },

  vkUnmapMemory(_device, memory) {
    lookup(DeviceMemory, memory);
  },

  vkUnmapMemory2(_device, { memory }) {
    lookup(DeviceMemory, memory);
  },

  vkFlushMappedMemoryRanges: checkRanges,
  vkInvalidateMappedMemoryRanges: checkRanges,

  vkGetDeviceMemoryCommitment(_device, memory, pCommittedMemoryInBytes) {
    writeU64(pCommittedMemoryInBytes, lookup(DeviceMemory, memory).size);
  },

  vkGetMemoryFdKHR(_device, info, pFd) {
    const memory = lookup(DeviceMemory, info.memory);
    if (!memory.backing.exportFile) {
      throw new VulkanError(VkResult.ERROR_UNKNOWN, `${memory} was not allocated for export`);
    }
    writeI32(pFd, memory.backing.exportFile());
  },

  vkGetMemoryFdPropertiesKHR() {
    const message = 'only opaque file descriptors can be imported, and they have no properties';
    throw new VulkanError(VkResult.ERROR_INVALID_EXTERNAL_HANDLE, message);
  },

  vkGetMemoryHostPointerPropertiesEXT(_device, _type, _pointer, pProperties) {
    pProperties.memoryTypeBits = MEMORY_TYPE_BITS;
  },

  // Only for capture and replay, which is not offered.
  vkGetDeviceMemoryOpaqueCaptureAddress: () => 0,

  vkGetDeviceGroupPeerMemoryFeatures(_device, _heap, _local, _remote, pPeerMemoryFeatures) {
    const { COPY_SRC, COPY_DST, GENERIC_SRC, GENERIC_DST } = VkPeerMemoryFeature;
    writeU32(pPeerMemoryFeatures, COPY_SRC | COPY_DST | GENERIC_SRC | GENERIC_DST);
  },
} satisfies Commands;
