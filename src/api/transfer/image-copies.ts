import type { RecordedCommands } from '../../abi/generated/commands.ts';
import type {
  VkBufferImageCopy,
  VkBufferImageCopy2,
  VkImageCopy,
  VkImageCopy2,
} from '../../abi/generated/vulkan.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import type { Encoder } from '../../queue/encoder.ts';
import { encodeCopy } from '../../queue/transfer/jobs.ts';
import type { Box, Place } from '../../queue/transfer/row-job.ts';
import { Image } from '../images/image.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { bufferRange } from './buffer-transfers.ts';
import { refreshDecodedCopies } from './decoded-copies.ts';
import { blockExtent, checkInside, findRegion, type Region, samplePlanes } from './regions.ts';

/** A copy between an image and rows in a buffer, or in the host's memory. */
export interface MemoryCopy {
  readonly region: Pick<VkBufferImageCopy, 'imageSubresource' | 'imageOffset' | 'imageExtent'>;
  /** In texels. Zero means the region's own. */
  readonly rowLength: number;
  readonly imageHeight: number;
  /** Gives the address of the rows, which span `size` bytes. */
  locate(size: number): number;
}

function byteBox({ surface, width, height }: Region): Box {
  const { bytes } = formatInfo(surface.format);
  return { width: width * bytes, height, slices: surface.layers * surface.samples };
}

export function copyImage(
  encoder: Encoder,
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

function locateCopy(image: Image, copy: MemoryCopy): [Place, Region] {
  const { imageSubresource, imageOffset, imageExtent } = copy.region;
  const plane = image.plane(imageSubresource.aspectMask);
  const blocks = blockExtent(plane, imageExtent);
  const region = findRegion(image, plane, imageSubresource, imageOffset, blocks, imageExtent.depth);

  const { bytes, blockWidth, blockHeight } = formatInfo(plane.shape.format);
  const rowPitch = (Math.ceil(copy.rowLength / blockWidth) || region.width) * bytes;
  const slicePitch = (Math.ceil(copy.imageHeight / blockHeight) || region.height) * rowPitch;
  const { width, height, slices } = byteBox(region);
  const size = (slices - 1) * slicePitch + (height - 1) * rowPitch + width;
  return [{ address: copy.locate(size), rowPitch, slicePitch }, region];
}

export function upload(encoder: Encoder, handle: number, copies: readonly MemoryCopy[]): void {
  const image = lookup(Image, handle);
  for (const copy of copies) {
    const [place, region] = locateCopy(image, copy);
    encodeCopy(encoder, samplePlanes(region), place, byteBox(region));
    refreshDecodedCopies(encoder, image, region);
  }
}

export function download(encoder: Encoder, handle: number, copies: readonly MemoryCopy[]): void {
  for (const copy of copies) {
    const [place, region] = locateCopy(lookup(Image, handle), copy);
    encodeCopy(encoder, place, samplePlanes(region), byteBox(region));
  }
}

function inBuffer(
  buffer: number,
  regions: readonly (VkBufferImageCopy | VkBufferImageCopy2)[],
): MemoryCopy[] {
  return regions.map((region) => ({
    region,
    rowLength: region.bufferRowLength,
    imageHeight: region.bufferImageHeight,
    locate: (size) => bufferRange(buffer, region.bufferOffset, size),
  }));
}

export const imageCopyCommands = {
  vkCmdCopyImage({ encoder }, srcImage, _srcLayout, dstImage, _dstLayout, _count, pRegions) {
    copyImage(encoder, srcImage, dstImage, pRegions);
  },

  vkCmdCopyImage2({ encoder }, { srcImage, dstImage, pRegions }) {
    copyImage(encoder, srcImage, dstImage, pRegions);
  },

  vkCmdCopyBufferToImage({ encoder }, srcBuffer, dstImage, _layout, _count, pRegions) {
    upload(encoder, dstImage, inBuffer(srcBuffer, pRegions));
  },

  vkCmdCopyBufferToImage2({ encoder }, { srcBuffer, dstImage, pRegions }) {
    upload(encoder, dstImage, inBuffer(srcBuffer, pRegions));
  },

  vkCmdCopyImageToBuffer({ encoder }, srcImage, _layout, dstBuffer, _count, pRegions) {
    download(encoder, srcImage, inBuffer(dstBuffer, pRegions));
  },

  vkCmdCopyImageToBuffer2({ encoder }, { srcImage, dstBuffer, pRegions }) {
    download(encoder, srcImage, inBuffer(dstBuffer, pRegions));
  },
} satisfies RecordedCommands<Recorder>;
