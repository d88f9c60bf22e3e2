import type { Commands } from '../../abi/generated/commands.ts';
import type { VkFormat } from '../../abi/generated/vulkan.ts';
import { DescriptorLayout } from '../../kernels/descriptors.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import { isLarge } from '../../kernels/format/texel-memory.ts';
import { IDENTITY_SWIZZLE, packViewKey } from '../../kernels/image/state.ts';
import { writeRecord } from '../../kernels/records.ts';
import { Buffer } from '../memory/buffer.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';
import { accessRoutines } from './access-routines.ts';

export class BufferView extends VulkanObject {
  private readonly texels: number;
  private readonly key: number;

  constructor(
    format: VkFormat,
    private readonly address: number,
    size: number,
  ) {
    super();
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
  vkCreateBufferView(_device, { buffer: handle, format, offset, range }, pAllocator, pView) {
    createObject(pAllocator, pView, () => {
      const buffer = lookup(Buffer, handle);
      return new BufferView(format, buffer.address + offset, buffer.rangeSize(offset, range));
    });
  },

  vkDestroyBufferView(_device, bufferView) {
    destroyObject(BufferView, bufferView);
  },
} satisfies Commands;
