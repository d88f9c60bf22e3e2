import * as vk from '../abi/generated/client.ts';
import {
  VkFilter,
  VkFormat,
  VkImageCreate,
  VkImageLayout,
  VkImageType,
  VkImageUsage,
  VkImageViewType,
  VkPipelineStage,
  VkSamplerMipmapMode,
  type VkBufferImageCopy,
  type VkImageAspect,
  type VkImageSubresourceLayers,
  type VkImageSubresourceRange,
  type VkImageViewCreateInfo,
  type VkSamplerCreateInfo,
} from '../abi/generated/vulkan.ts';
import type { Members } from '../abi/struct.ts';
import { GpuBuffer } from './buffer.ts';
import { aspectsOf, texelBytes } from './formats.ts';
import { barrier, type Gpu } from './gpu.ts';

const { GENERAL } = VkImageLayout;

export interface ImageOptions {
  width: number;
  height: number;
  /** More than 1 makes a 3D image. */
  depth?: number;
  /** R8G8B8A8_UNORM unless given. */
  format?: VkFormat;
  /** SAMPLED unless given. Transfers are always allowed. */
  usage?: VkImageUsage;
  levels?: number | 'all';
  layers?: number;
  samples?: number;
  /** With CUBE_COMPATIBLE, the default view is a cube. */
  flags?: VkImageCreate;
}

export interface Extent {
  width: number;
  height: number;
  depth: number;
}

/** An optimally tiled image that stays in the general layout. */
export class Image {
  readonly handle: number;
  readonly format: VkFormat;
  readonly levels: number;
  readonly layers: number;
  readonly samples: number;
  readonly aspects: VkImageAspect;
  private readonly viewType: VkImageViewType;

  constructor(
    private readonly gpu: Gpu,
    private readonly options: ImageOptions,
  ) {
    const { width, height, depth = 1, levels = 1, usage = VkImageUsage.SAMPLED } = options;
    this.format = options.format ?? VkFormat.R8G8B8A8_UNORM;
    this.levels = levels === 'all' ? 32 - Math.clz32(Math.max(width, height, depth)) : levels;
    this.layers = options.layers ?? 1;
    this.samples = options.samples ?? 1;
    this.aspects = aspectsOf(this.format);
    this.viewType = viewTypeOf(options);

    const image = vk.createImage(gpu.device, {
      flags: options.flags,
      imageType: depth > 1 ? VkImageType._3D : VkImageType._2D,
      format: this.format,
      extent: { width, height, depth },
      mipLevels: this.levels,
      arrayLayers: this.layers,
      samples: this.samples,
      usage: usage | VkImageUsage.TRANSFER_SRC | VkImageUsage.TRANSFER_DST,
    });
    this.handle = gpu.own(image, vk.destroyImage);
    const { memory, offset } = gpu.allocate(vk.getImageMemoryRequirements(gpu.device, image));
    vk.bindImageMemory(gpu.device, image, memory, offset);

    const { TOP_OF_PIPE, ALL_COMMANDS } = VkPipelineStage;
    const transition = { image, newLayout: GENERAL, subresourceRange: this.range };
    gpu.run((commands) =>
      vk.cmdPipelineBarrier(commands, TOP_OF_PIPE, ALL_COMMANDS, 0, [], [], [transition]),
    );
  }

  get range(): Members<VkImageSubresourceRange> {
    return { aspectMask: this.aspects, levelCount: this.levels, layerCount: this.layers };
  }

  /** All the layers of one level. */
  subresource(mipLevel = 0, aspectMask = this.aspects): Members<VkImageSubresourceLayers> {
    return { aspectMask, mipLevel, layerCount: this.layers };
  }

  extent(level = 0): Extent {
    const { width, height, depth = 1 } = this.options;
    const shrink = (size: number): number => Math.max(size >> level, 1);
    return { width: shrink(width), height: shrink(height), depth: shrink(depth) };
  }

  /** Creates a view, by default of the whole image. */
  view(overrides: Members<VkImageViewCreateInfo> = {}): number {
    const { handle: image, viewType, format, range: subresourceRange } = this;
    const info = { image, viewType, format, subresourceRange, ...overrides };
    return this.gpu.own(vk.createImageView(this.gpu.device, info), vk.destroyImageView);
  }

  upload(texels: ArrayBufferView, level = 0, aspect = this.aspects): this {
    this.gpu.scoped(() => {
      const staging = new GpuBuffer(this.gpu, texels);
      const regions = [this.wholeLevel(level, aspect)];
      this.gpu.run((commands) =>
        vk.cmdCopyBufferToImage(commands, staging.handle, this.handle, GENERAL, regions),
      );
    });
    return this;
  }

  download(level = 0, aspect = this.aspects): Uint8Array<ArrayBuffer> {
    const { width, height, depth } = this.extent(level);
    const size = width * height * depth * this.layers * texelBytes(this.format, aspect);
    return this.gpu.scoped(() => {
      const staging = new GpuBuffer(this.gpu, size);
      const regions = [this.wholeLevel(level, aspect)];
      this.gpu.run((commands) =>
        vk.cmdCopyImageToBuffer(commands, this.handle, GENERAL, staging.handle, regions),
      );
      return staging.bytes.slice();
    });
  }

  /** Fills each level from the one before it. */
  generateMipmaps(): this {
    const corners = (level: number): { x?: number; y?: number; z?: number }[] => {
      const { width, height, depth } = this.extent(level);
      return [{}, { x: width, y: height, z: depth }];
    };
    const { handle } = this;
    this.gpu.run((commands) => {
      for (let level = 1; level < this.levels; level++) {
        const region = {
          srcSubresource: this.subresource(level - 1),
          srcOffsets: corners(level - 1),
          dstSubresource: this.subresource(level),
          dstOffsets: corners(level),
        };
        vk.cmdBlitImage(commands, handle, GENERAL, handle, GENERAL, [region], VkFilter.LINEAR);
        barrier(commands);
      }
    });
    return this;
  }

  private wholeLevel(level: number, aspect: VkImageAspect): Members<VkBufferImageCopy> {
    return { imageSubresource: this.subresource(level, aspect), imageExtent: this.extent(level) };
  }
}

function viewTypeOf({ depth = 1, layers = 1, flags }: ImageOptions): VkImageViewType {
  if (depth > 1) return VkImageViewType._3D;
  if ((flags ?? 0) & VkImageCreate.CUBE_COMPATIBLE) {
    return layers > 6 ? VkImageViewType.CUBE_ARRAY : VkImageViewType.CUBE;
  }
  return layers > 1 ? VkImageViewType._2D_ARRAY : VkImageViewType._2D;
}

/** A trilinear sampler that repeats, unless overridden. */
export function createSampler(gpu: Gpu, overrides: Members<VkSamplerCreateInfo> = {}): number {
  const sampler = vk.createSampler(gpu.device, {
    magFilter: VkFilter.LINEAR,
    minFilter: VkFilter.LINEAR,
    mipmapMode: VkSamplerMipmapMode.LINEAR,
    maxLod: 1000,
    ...overrides,
  });
  return gpu.own(sampler, vk.destroySampler);
}
