// Finds the parts of images that transfer commands name.
import { VulkanError } from '../../abi/error.ts';
import {
  type VkExtent3D,
  type VkImageSubresourceLayers,
  type VkImageSubresourceRange,
  type VkOffset3D,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { type Place, placeIn } from '../../queue/transfer/row-job.ts';
import type { Image, Plane } from '../images/image.ts';

/** A rectangle of a surface's layers, in blocks. */
export interface Region {
  readonly level: number;
  /** The surface starts at this layer, or slice. */
  readonly firstLayer: number;
  readonly surface: Surface;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** An extent in the blocks of a plane. */
export function blockExtent(plane: Plane, { width, height }: VkExtent3D): [number, number] {
  const { blockWidth, blockHeight } = formatInfo(plane.shape.format);
  return [Math.ceil(width / blockWidth), Math.ceil(height / blockHeight)];
}

export function checkInside(image: Image, inside: boolean): void {
  if (!inside) throw new VulkanError(VkResult.ERROR_UNKNOWN, `a region lies outside ${image}`);
}

/** `depth` is the number of slices, if the image is 3D. */
export function findRegion(
  image: Image,
  plane: Plane,
  { mipLevel: level, baseArrayLayer, layerCount }: VkImageSubresourceLayers,
  offset: VkOffset3D,
  [width, height]: readonly number[],
  depth: number,
): Region {
  const { blockWidth, blockHeight } = formatInfo(plane.shape.format);
  const firstLayer = image.isVolume ? offset.z : baseArrayLayer;
  const surface = plane.surface(level, firstLayer, image.isVolume ? depth : layerCount);
  const [x, y] = [Math.floor(offset.x / blockWidth), Math.floor(offset.y / blockHeight)];
  const fits = x + width <= surface.width && y + height <= surface.height;
  checkInside(image, fits && Math.min(x, y, firstLayer) >= 0);
  return { level, firstLayer, surface, x, y, width, height };
}

/** A region's corner, with a slice for each sample of each layer. */
export function samplePlanes({ surface, x, y }: Region): Place {
  const { address, rowPitch } = placeIn(surface, x, y);
  return { address, rowPitch, slicePitch: surface.samplePitch };
}

/** Visits the whole of each level of each plane in a range. */
export function forEachLevel(
  image: Image,
  range: VkImageSubresourceRange,
  visit: (region: Region) => void,
): void {
  const end = Math.min(range.baseMipLevel + range.levelCount, image.levels);
  const firstLayer = image.isVolume ? 0 : range.baseArrayLayer;
  for (const plane of image.planesIn(range.aspectMask)) {
    for (let level = range.baseMipLevel; level < end; level++) {
      const surface = plane.surface(
        level,
        firstLayer,
        image.isVolume ? undefined : range.layerCount,
      );
      visit({
        level,
        firstLayer,
        surface,
        x: 0,
        y: 0,
        width: surface.width,
        height: surface.height,
      });
    }
  }
}
