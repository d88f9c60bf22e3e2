import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkBindImageMemoryInfo,
  VkBindImageMemorySwapchainInfoKHR,
  VkBindImagePlaneMemoryInfo,
  VkBindMemoryStatus,
  type VkImageAspect,
  VkImageCreate,
  VkImagePlaneMemoryRequirementsInfo,
  type VkImageSubresource,
  type VkMemoryRequirements,
  VkResult,
  VkSubresourceHostMemcpySize,
  type VkSubresourceLayout,
  type VkSubresourceLayout2,
} from '../../abi/generated/vulkan.ts';
import { writeI32, writeU32 } from '../../abi/memory.ts';
import { findFormat, formatInfo } from '../../kernels/format/info.ts';
import { IMAGE_ALIGNMENT } from '../../kernels/image/layout.ts';
import { declineDedicatedAllocation, DeviceMemory } from '../memory/device-memory.ts';
import { MEMORY_TYPE_BITS } from '../memory/heap.ts';
import { createObject, destroyObject, lookup } from '../object.ts';
import { Swapchain } from '../wsi/swapchain.ts';
import { MAX_IMAGE_BYTES } from './format-queries.ts';
import { Image, type ImageDescription } from './image.ts';

function createImage(description: ImageDescription): Image {
  if (!findFormat(description.format)) {
    const message = `images of format ${description.format} are not supported`;
    throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
  }
  const image = new Image(description);
  if (image.size <= MAX_IMAGE_BYTES) return image;
  const message = `an image of ${image.size} bytes exceeds maxResourceSize, ${MAX_IMAGE_BYTES}`;
  throw new VulkanError(VkResult.ERROR_OUT_OF_DEVICE_MEMORY, message);
}

const isDisjoint = (image: Image): boolean => (image.flags & VkImageCreate.DISJOINT) !== 0;

function describeRequirements(
  image: Image,
  requirements: VkMemoryRequirements,
  plane?: VkImageAspect,
): void {
  const size = plane && isDisjoint(image) ? image.plane(plane).layout.size : image.size;
  requirements.assign({ size, alignment: IMAGE_ALIGNMENT, memoryTypeBits: MEMORY_TYPE_BITS });
}

function bindWhole(image: Image, memory: number, offset: number): void {
  image.bind(lookup(DeviceMemory, memory).addressFor(image, offset, image.size));
}

function bind(info: VkBindImageMemoryInfo): void {
  const image = lookup(Image, info.image);
  const alias = info.next(VkBindImageMemorySwapchainInfoKHR);
  if (alias?.swapchain)
    return lookup(Swapchain, alias.swapchain).bindAlias(image, alias.imageIndex);
  const aspect = info.next(VkBindImagePlaneMemoryInfo)?.planeAspect;
  if (!aspect || !isDisjoint(image)) return bindWhole(image, info.memory, info.memoryOffset);
  const plane = image.plane(aspect);
  const memory = lookup(DeviceMemory, info.memory);
  plane.address = memory.addressFor(image, info.memoryOffset, plane.layout.size);
}

function describeLayout(
  image: Image,
  { aspectMask, mipLevel, arrayLayer }: VkImageSubresource,
  layout: VkSubresourceLayout,
): void {
  const plane = image.plane(aspectMask);
  const { address, rowPitch, layerPitch, layers } = plane.surface(mipLevel, arrayLayer);
  layout.assign({
    offset: address - plane.address + (isDisjoint(image) ? 0 : plane.offset),
    size: image.isVolume ? layerPitch * layers : layerPitch,
    rowPitch,
    arrayPitch: layerPitch,
    depthPitch: layerPitch,
  });
}

function describeLayout2(
  image: Image,
  subresource: VkImageSubresource,
  layout: VkSubresourceLayout2,
): void {
  describeLayout(image, subresource, layout.subresourceLayout);
  const { format, width, height, layers } = image
    .plane(subresource.aspectMask)
    .surface(subresource.mipLevel);
  const size = formatInfo(format).bytes * width * height * (image.isVolume ? layers : 1);
  layout.next(VkSubresourceHostMemcpySize)?.assign({ size });
}

/** No image is sparse. */
function noSparseRequirements(_device: number, _image: unknown, pCount: number): void {
  writeU32(pCount, 0);
}

export const imageCommands = {
  vkCreateImage(_device, pCreateInfo, pAllocator, pImage) {
    createObject(pAllocator, pImage, () => createImage(pCreateInfo));
  },

  vkDestroyImage(_device, image) {
    destroyObject(Image, image);
  },

  vkGetImageMemoryRequirements(_device, image, pMemoryRequirements) {
    describeRequirements(lookup(Image, image), pMemoryRequirements);
  },

  vkGetImageMemoryRequirements2(_device, pInfo, pMemoryRequirements) {
    const plane = pInfo.next(VkImagePlaneMemoryRequirementsInfo)?.planeAspect;
    describeRequirements(lookup(Image, pInfo.image), pMemoryRequirements.memoryRequirements, plane);
    declineDedicatedAllocation(pMemoryRequirements);
  },

  vkGetDeviceImageMemoryRequirements(_device, { pCreateInfo, planeAspect }, pMemoryRequirements) {
    const image = new Image(pCreateInfo!);
    describeRequirements(image, pMemoryRequirements.memoryRequirements, planeAspect);
    declineDedicatedAllocation(pMemoryRequirements);
  },

  vkGetImageSparseMemoryRequirements: noSparseRequirements,
  vkGetImageSparseMemoryRequirements2: noSparseRequirements,
  vkGetDeviceImageSparseMemoryRequirements: noSparseRequirements,

  vkBindImageMemory(_device, image, memory, memoryOffset) {
    bindWhole(lookup(Image, image), memory, memoryOffset);
  },

  vkBindImageMemory2(_device, _count, pBindInfos) {
    for (const info of pBindInfos) {
      bind(info);
      const status = info.next(VkBindMemoryStatus);
      if (status) writeI32(status.pResult, VkResult.SUCCESS);
    }
  },

  vkGetImageSubresourceLayout(_device, image, pSubresource, pLayout) {
    describeLayout(lookup(Image, image), pSubresource, pLayout);
  },

  vkGetImageSubresourceLayout2(_device, image, { imageSubresource }, pLayout) {
    describeLayout2(lookup(Image, image), imageSubresource, pLayout);
  },

  vkGetDeviceImageSubresourceLayout(_device, { pCreateInfo, pSubresource }, pLayout) {
    const image = new Image(pCreateInfo!);
    describeLayout2(image, pSubresource!.imageSubresource, pLayout);
  },
} satisfies Commands;
