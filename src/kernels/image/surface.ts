import type { VkFormat } from '../../abi/generated/vulkan.ts';

/** The rasterizer reads and writes whole blocks, so every surface is padded to them. */
export const BLOCK_WIDTH = 4;
export const BLOCK_HEIGHT = 2;

/**
 * One mip level of one aspect of an image, in rows of texels. Depth and stencil are separate
 * surfaces, and each sample has a plane of its own.
 */
export interface Surface {
  /** A format with one aspect: D24_UNORM_S8_UINT has X8_D24_UNORM_PACK32 and S8_UINT surfaces. */
  readonly format: VkFormat;
  /** The first texel of the first layer. */
  readonly address: number;
  readonly width: number;
  readonly height: number;
  /** Array layers, or the slices of a 3D image. */
  readonly layers: number;
  readonly samples: number;
  /** In bytes, like the other pitches. */
  readonly rowPitch: number;
  readonly layerPitch: number;
  readonly samplePitch: number;
  /** The address of a 64-bit word to set after rendering to it. */
  readonly writtenFlag?: number;
}
