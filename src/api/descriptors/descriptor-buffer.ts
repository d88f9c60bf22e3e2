// Descriptors are plain memory, so a set in the application's buffer is like any other.
import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkDescriptorGetInfoEXT,
  VkDescriptorType,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { fillBytes, readU64, writeU64 } from '../../abi/memory.ts';
import { DescriptorLayout } from '../../kernels/descriptors.ts';
import { BufferView } from '../images/buffer-view.ts';
import { lookup } from '../object.ts';
import { DescriptorSetLayout } from './set-layout.ts';
import { unsupportedType, writeBufferRange, writeImage, writeSampler } from './writes.ts';

/** The union's members for images are alike, and so are those for buffers. Null leaves zeros. */
function describe(descriptor: number, { type, data }: VkDescriptorGetInfoEXT): void {
  const { pSampledImage: image, pStorageBuffer: buffer } = data;
  switch (type) {
    case VkDescriptorType.SAMPLER:
      return writeSampler(descriptor, readU64(data.pSampler));
    case VkDescriptorType.COMBINED_IMAGE_SAMPLER:
      writeSampler(descriptor, image?.sampler ?? 0);
      return writeImage(descriptor, image?.imageView ?? 0);
    case VkDescriptorType.SAMPLED_IMAGE:
    case VkDescriptorType.STORAGE_IMAGE:
    case VkDescriptorType.INPUT_ATTACHMENT:
      return writeImage(descriptor, image?.imageView ?? 0);
    case VkDescriptorType.UNIFORM_TEXEL_BUFFER:
    case VkDescriptorType.STORAGE_TEXEL_BUFFER:
      if (!buffer?.deviceAddress) return;
      return new BufferView(buffer.format, buffer.deviceAddress, buffer.range).writeDescriptor(
        descriptor,
      );
    case VkDescriptorType.UNIFORM_BUFFER:
    case VkDescriptorType.STORAGE_BUFFER:
      if (!buffer?.deviceAddress) return;
      return writeBufferRange(descriptor, buffer.deviceAddress, buffer.range);
    default:
      throw unsupportedType(type);
  }
}

function refuseCapture(): never {
  const message = 'descriptorBufferCaptureReplay is not supported';
  throw new VulkanError(VkResult.ERROR_FEATURE_NOT_PRESENT, message);
}

export const descriptorBufferCommands = {
  vkGetDescriptorSetLayoutSizeEXT(_device, layout, pLayoutSizeInBytes) {
    writeU64(pLayoutSizeInBytes, lookup(DescriptorSetLayout, layout).size);
  },

  vkGetDescriptorSetLayoutBindingOffsetEXT(_device, handle, number, pOffset) {
    const layout = lookup(DescriptorSetLayout, handle);
    writeU64(pOffset, layout.bindings[layout.positionOf(number)]?.offset ?? 0);
  },

  vkGetDescriptorEXT(_device, pDescriptorInfo, dataSize, pDescriptor) {
    if (dataSize < DescriptorLayout.size) {
      const message = `a descriptor takes ${DescriptorLayout.size} bytes, not ${dataSize}`;
      throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
    }
    fillBytes(pDescriptor, 0, DescriptorLayout.size);
    describe(pDescriptor, pDescriptorInfo);
  },

  vkGetBufferOpaqueCaptureDescriptorDataEXT: refuseCapture,
  vkGetImageOpaqueCaptureDescriptorDataEXT: refuseCapture,
  vkGetImageViewOpaqueCaptureDescriptorDataEXT: refuseCapture,
  vkGetSamplerOpaqueCaptureDescriptorDataEXT: refuseCapture,
} satisfies Commands;
