// Copies between images and the host's memory. Rows are packed tightly with or without the MEMCPY flag.
import type { Commands } from '../../abi/generated/commands.ts';
import type { VkImageToMemoryCopy, VkMemoryToImageCopy } from '../../abi/generated/vulkan.ts';
import { transferNow } from '../../queue/transfer/host.ts';
import { Image } from '../images/image.ts';
import { lookup } from '../object.ts';
import { copyImage, download, type MemoryCopy, upload } from './image-copies.ts';

function inHostMemory(region: VkMemoryToImageCopy | VkImageToMemoryCopy): MemoryCopy {
  const { memoryRowLength: rowLength, memoryImageHeight: imageHeight } = region;
  return { region, rowLength, imageHeight, locate: () => region.pHostPointer };
}

export const hostCopyCommands = {
  vkCopyMemoryToImage(_device, { dstImage, pRegions }) {
    transferNow((encoder) => upload(encoder, dstImage, pRegions.map(inHostMemory)));
  },

  vkCopyImageToMemory(_device, { srcImage, pRegions }) {
    transferNow((encoder) => download(encoder, srcImage, pRegions.map(inHostMemory)));
  },

  vkCopyImageToImage(_device, { srcImage, dstImage, pRegions }) {
    transferNow((encoder) => copyImage(encoder, srcImage, dstImage, pRegions));
  },

  vkTransitionImageLayout(_device, _count, pTransitions) {
    for (const { image } of pTransitions) lookup(Image, image);
  },
} satisfies Commands;
