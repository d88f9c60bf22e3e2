import * as vk from '../abi/generated/client.ts';
import {
  VkDescriptorType,
  VkImageLayout,
  VkShaderStage,
  type VkFormat,
  type VkWriteDescriptorSet,
} from '../abi/generated/vulkan.ts';
import type { Members } from '../abi/struct.ts';
import type { GpuBuffer } from './buffer.ts';
import type { Gpu } from './gpu.ts';
import type { Image } from './image.ts';

/** The contents of one binding: a descriptor write without its destination. */
export type Descriptor = Members<VkWriteDescriptorSet> & { pImmutableSamplers?: number[] };

const bufferDescriptor =
  (descriptorType: VkDescriptorType) =>
  (buffer: GpuBuffer, offset = 0, range = buffer.size - offset): Descriptor => ({
    descriptorType,
    pBufferInfo: [{ buffer: buffer.handle, offset, range }],
  });

/** Takes an image, or the handle of a view. */
const imageDescriptor =
  (descriptorType: VkDescriptorType) =>
  (image: Image | number, sampler?: number): Descriptor => {
    const imageView = typeof image === 'number' ? image : image.view();
    return {
      descriptorType,
      pImageInfo: [{ imageView, sampler, imageLayout: VkImageLayout.GENERAL }],
    };
  };

const texelDescriptor =
  (descriptorType: VkDescriptorType) =>
  (gpu: Gpu, { handle: buffer, size: range }: GpuBuffer, format: VkFormat): Descriptor => {
    const view = vk.createBufferView(gpu.device, { buffer, format, range });
    return { descriptorType, pTexelBufferView: [gpu.own(view, vk.destroyBufferView)] };
  };

export const uniformBuffer = bufferDescriptor(VkDescriptorType.UNIFORM_BUFFER);
export const storageBuffer = bufferDescriptor(VkDescriptorType.STORAGE_BUFFER);
export const texture = imageDescriptor(VkDescriptorType.COMBINED_IMAGE_SAMPLER);
export const storageImage = imageDescriptor(VkDescriptorType.STORAGE_IMAGE);
export const inputAttachment = imageDescriptor(VkDescriptorType.INPUT_ATTACHMENT);
export const uniformTexels = texelDescriptor(VkDescriptorType.UNIFORM_TEXEL_BUFFER);
export const storageTexels = texelDescriptor(VkDescriptorType.STORAGE_TEXEL_BUFFER);

function countOf({ pBufferInfo, pImageInfo, pTexelBufferView }: Descriptor): number {
  return ((pBufferInfo ?? pImageInfo ?? pTexelBufferView) as ArrayLike<unknown>).length;
}

export function createSetLayout(gpu: Gpu, descriptors: Descriptor[]): number {
  const pBindings = descriptors.map((descriptor, binding) => ({
    binding,
    descriptorType: descriptor.descriptorType,
    descriptorCount: countOf(descriptor),
    pImmutableSamplers: descriptor.pImmutableSamplers,
    stageFlags:
      descriptor.descriptorType === VkDescriptorType.INPUT_ATTACHMENT
        ? VkShaderStage.FRAGMENT
        : VkShaderStage.ALL,
  }));
  const layout = vk.createDescriptorSetLayout(gpu.device, { pBindings });
  return gpu.own(layout, vk.destroyDescriptorSetLayout);
}

/** A set for the descriptors in order, from binding 0. Only the first `written` are written to it. */
export function createSet(
  gpu: Gpu,
  layout: number,
  descriptors: Descriptor[],
  written = descriptors.length,
): number {
  const pPoolSizes = descriptors.map((descriptor) => ({
    type: descriptor.descriptorType,
    descriptorCount: countOf(descriptor),
  }));
  const pool = vk.createDescriptorPool(gpu.device, { maxSets: 1, pPoolSizes });
  const descriptorPool = gpu.own(pool, vk.destroyDescriptorPool);
  const [dstSet] = vk.allocateDescriptorSets(gpu.device, { descriptorPool, pSetLayouts: [layout] });
  const writes = descriptors.map(({ pImmutableSamplers: _inLayout, ...write }, dstBinding) => ({
    ...write,
    dstSet,
    dstBinding,
  }));
  vk.updateDescriptorSets(gpu.device, writes.slice(0, written), []);
  return dstSet;
}
