import type { RecordedCommands } from '../../abi/generated/commands.ts';
import {
  VkFilter,
  type VkImageBlit,
  type VkImageBlit2,
  type VkImageResolve,
  type VkImageResolve2,
  type VkImageSubresourceLayers,
  type VkOffset3D,
  VkResolveMode,
} from '../../abi/generated/vulkan.ts';
import { type BlitRegion, encodeBlit } from '../../queue/transfer/blit.ts';
import { encodeResolve } from '../../queue/transfer/jobs.ts';
import { placeIn } from '../../queue/transfer/row-job.ts';
import { Image, type Plane } from '../images/image.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { checkInside, findRegion } from './regions.ts';

function blitRegion(
  image: Image,
  plane: Plane,
  { mipLevel, baseArrayLayer, layerCount }: VkImageSubresourceLayers,
  offsets: readonly VkOffset3D[],
): BlitRegion {
  const surface = plane.surface(mipLevel, baseArrayLayer, image.isVolume ? undefined : layerCount);
  const corners = offsets.map(({ x, y, z }) => [x, y, image.isVolume ? z : z * surface.layers]);
  const sizes = [surface.width, surface.height, surface.layers];
  for (const corner of corners) {
    checkInside(
      image,
      corner.every((at, axis) => at >= 0 && at <= sizes[axis]),
    );
  }
  return { surface, corners };
}

function blit(
  { encoder }: Recorder,
  sourceHandle: number,
  targetHandle: number,
  blits: readonly (VkImageBlit | VkImageBlit2)[],
  filter: VkFilter,
): void {
  const [source, target] = [lookup(Image, sourceHandle), lookup(Image, targetHandle)];
  for (const { srcSubresource, srcOffsets, dstSubresource, dstOffsets } of blits) {
    const sourcePlanes = source.info.compression
      ? [source.decodedCopy(source.format)]
      : source.planesIn(srcSubresource.aspectMask);
    target.planesIn(dstSubresource.aspectMask).forEach((plane, index) => {
      const to = blitRegion(target, plane, dstSubresource, dstOffsets);
      const from = blitRegion(source, sourcePlanes[index], srcSubresource, srcOffsets);
      encodeBlit(encoder, to, from, filter === VkFilter.LINEAR);
    });
  }
}

function resolve(
  { encoder }: Recorder,
  sourceHandle: number,
  targetHandle: number,
  regions: readonly (VkImageResolve | VkImageResolve2)[],
): void {
  const [source, target] = [lookup(Image, sourceHandle), lookup(Image, targetHandle)];
  checkInside(target, source.info.bytes === target.info.bytes);
  const kind = { format: source.format, samples: source.samples, mode: VkResolveMode.AVERAGE };
  for (const { srcSubresource, srcOffset, dstSubresource, dstOffset, extent } of regions) {
    const { width, height, depth } = extent;
    const size = [width, height];
    const from = findRegion(source, source.planes[0], srcSubresource, srcOffset, size, depth);
    const to = findRegion(target, target.planes[0], dstSubresource, dstOffset, size, depth);
    const { samplePitch, layers } = from.surface;
    const samples = { ...placeIn(from.surface, from.x, from.y), samplePitch };
    const box = { width, height, slices: Math.min(layers, to.surface.layers) };
    encodeResolve(encoder, kind, placeIn(to.surface, to.x, to.y), samples, box);
  }
}

export const blitCommands = {
  vkCmdBlitImage(recorder, srcImage, _srcLayout, dstImage, _dstLayout, _count, pRegions, filter) {
    blit(recorder, srcImage, dstImage, pRegions, filter);
  },

  vkCmdBlitImage2(recorder, { srcImage, dstImage, pRegions, filter }) {
    blit(recorder, srcImage, dstImage, pRegions, filter);
  },

  vkCmdResolveImage(recorder, srcImage, _srcLayout, dstImage, _dstLayout, _count, pRegions) {
    resolve(recorder, srcImage, dstImage, pRegions);
  },

  vkCmdResolveImage2(recorder, { srcImage, dstImage, pRegions }) {
    resolve(recorder, srcImage, dstImage, pRegions);
  },
} satisfies RecordedCommands<Recorder>;
