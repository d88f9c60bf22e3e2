import type { RecordedCommands } from '../../abi/generated/commands.ts';
import type {
  VkBufferImageCopy,
  VkBufferImageCopy2,
  VkImageCopy,
  VkImageCopy2,
} from '../../abi/generated/vulkan.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import { encodeCopy } from '../../queue/transfer/jobs.ts';
import type { Box, Place } from '../../queue/transfer/row-job.ts';
import { Image } from '../images/image.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { bufferRange } from './buffer-transfers.ts';
import { refreshDecodedCopies } from './decoded-copies.ts';
import { blockExtent, checkInside, findRegion, type Region, samplePlanes } from './regions.ts';

type BufferCopy = VkBufferImageCopy | VkBufferImageCopy2;

function byteBox({ surface, width, height }: Region): Box {
  const { bytes } = formatInfo(surface.format);
  return { width: width * bytes, height, slices: surface.layers * surface.samples };
}

function copyImage(
  { encoder }: Recorder,
  sourceHandle: number,
  targetHandle: number,
  copies: readonly (VkImageCopy | VkImageCopy2)[],
): void {
  const [source, target] = [lookup(Image, sourceHandle), lookup(Image, targetHandle)];
  for (const { srcSubresource, srcOffset, dstSubresource, dstOffset, extent } of copies) {
    const targetPlanes = target.planesIn(dstSubresource.aspectMask);
    source.planesIn(srcSubresource.aspectMask).forEach((plane, index) => {
      const blocks = blockExtent(plane, extent);
      const from = findRegion(source, plane, srcSubresource, srcOffset, blocks, extent.depth);
      const { layers } = from.surface;
      const to = findRegion(target, targetPlanes[index], dstSubresource, dstOffset, blocks, layers);
      const [box, room] = [byteBox(from), byteBox(to)];
      checkInside(target, box.width <= room.width && box.slices <= room.slices);
      encodeCopy(encoder, samplePlanes(to), samplePlanes(from), box);
      refreshDecodedCopies(encoder, target, to);
    });
  }
}

function locateCopy(buffer: number, image: Image, copy: BufferCopy): [Place, Region] {
  const { imageSubresource, imageOffset, imageExtent } = copy;
  const plane = image.plane(imageSubresource.aspectMask);
  const blocks = blockExtent(plane, imageExtent);
  const region = findRegion(image, plane, imageSubresource, imageOffset, blocks, imageExtent.depth);

  const { bytes, blockWidth, blockHeight } = formatInfo(plane.shape.format);
  const rowPitch = (Math.ceil(copy.bufferRowLength / blockWidth) || region.width) * bytes;
  const slicePitch = (Math.ceil(copy.bufferImageHeight / blockHeight) || region.height) * rowPitch;
  const { width, height, slices } = byteBox(region);
  const size = (slices - 1) * slicePitch + (height - 1) * rowPitch + width;
  return [{ address: bufferRange(buffer, copy.bufferOffset, size), rowPitch, slicePitch }, region];
}

function upload({ encoder }: Recorder, buffer: number, handle: number, copies: BufferCopy[]): void {
  const image = lookup(Image, handle);
  for (const copy of copies) {
    const [place, region] = locateCopy(buffer, image, copy);
    encodeCopy(encoder, samplePlanes(region), place, byteBox(region));
    refreshDecodedCopies(encoder, image, region);
  }
}

function download(
  { encoder }: Recorder,
  handle: number,
  buffer: number,
  copies: BufferCopy[],
): void {
  for (const copy of copies) {
    const [place, region] = locateCopy(buffer, lookup(Image, handle), copy);
    encodeCopy(encoder, place, samplePlanes(region), byteBox(region));
  }
}

export const imageCopyCommands = {
  vkCmdCopyImage(recorder, srcImage, _srcLayout, dstImage, _dstLayout, _count, pRegions) {
    copyImage(recorder, srcImage, dstImage, pRegions);
  },

  vkCmdCopyImage2(recorder, { srcImage, dstImage, pRegions }) {
    copyImage(recorder, srcImage, dstImage, pRegions);
  },

  vkCmdCopyBufferToImage(recorder, srcBuffer, dstImage, _layout, _count, pRegions) {
    upload(recorder, srcBuffer, dstImage, pRegions);
  },

  vkCmdCopyBufferToImage2(recorder, { srcBuffer, dstImage, pRegions }) {
    upload(recorder, srcBuffer, dstImage, pRegions);
  },

  vkCmdCopyImageToBuffer(recorder, srcImage, _layout, dstBuffer, _count, pRegions) {
    download(recorder, srcImage, dstBuffer, pRegions);
  },

  vkCmdCopyImageToBuffer2(recorder, { srcImage, dstBuffer, pRegions }) {
    download(recorder, srcImage, dstBuffer, pRegions);
  },
} satisfies RecordedCommands<Recorder>;
