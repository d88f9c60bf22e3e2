import type { Commands } from '../../abi/generated/commands.ts';
import type { VkBufferViewCreateInfo } from '../../abi/generated/vulkan.ts';
import { DescriptorLayout } from '../../kernels/descriptors.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import { isLarge } from '../../kernels/format/texel-memory.ts';
import { IDENTITY_SWIZZLE, packViewKey } from '../../kernels/image/state.ts';
import { writeRecord } from '../../kernels/records.ts';
import { Buffer } from '../memory/buffer.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';
import { accessRoutines } from './access-routines.ts';

export class BufferView extends VulkanObject {
  private readonly address: number;
  private readonly texels: number;
  private readonly key: number;

  constructor({ buffer: handle, format, offset, range }: VkBufferViewCreateInfo) {
    super();
    const buffer = lookup(Buffer, handle);
    const size = buffer.rangeSize(offset, range);
    this.address = buffer.address + offset;
    this.texels = Math.floor(size / formatInfo(format).bytes);
    const large = isLarge(size);
    this.key = packViewKey({ format, swizzle: IDENTITY_SWIZZLE, mipmapped: false, large });
  }

  writeDescriptor(address: number): void {
    writeRecord(DescriptorLayout, address, {
      address: this.address,
      size: this.texels,
      viewKey: this.key,
      sampler: accessRoutines(),
    });
  }
}

export const bufferViewCommands = {
  vkCreateBufferView(_device, pCreateInfo, pAllocator, pView) {
    createObject(pAllocator, pView, () => new BufferView(pCreateInfo));
  },

  vkDestroyBufferView(_device, bufferView) {
    destroyObject(BufferView, bufferView);
  },
} satisfies Commands;
