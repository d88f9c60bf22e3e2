// Keeps the decoded copies of compressed images up to date with their blocks.
import { VkImageUsage, type VkImageSubresourceRange } from '../../abi/generated/vulkan.ts';
import type { Encoder } from '../../queue/encoder.ts';
import { encodeDecompress } from '../../queue/transfer/decompress.ts';
import { Image } from '../images/image.ts';
import { lookup } from '../object.ts';
import { forEachLevel, type Region } from './regions.ts';

export interface ImageBarrier {
  readonly image: number;
  readonly subresourceRange: VkImageSubresourceRange;
}

/** Follows a write to `region`. */
export function refreshDecodedCopies(encoder: Encoder, image: Image, region: Region): void {
  for (const [format, plane] of image.decodedCopies) {
    const decoded = plane.surface(region.level, region.firstLayer, region.surface.layers);
    encodeDecompress(encoder, format, decoded, region);
  }
}

/** Shaders can write blocks through uncompressed views. A barrier on the image marks the end of that. */
export function refreshAfterBarriers(encoder: Encoder, barriers: readonly ImageBarrier[]): void {
  for (const barrier of barriers) {
    const image = lookup(Image, barrier.image);
    const written = image.usage & (VkImageUsage.STORAGE | VkImageUsage.COLOR_ATTACHMENT);
    if (!written || image.decodedCopies.size === 0) continue;
    forEachLevel(image, barrier.subresourceRange, (region) =>
      refreshDecodedCopies(encoder, image, region),
    );
  }
}
