import { allocate, free } from '../../abi/allocation.ts';
import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  REMAINING_ARRAY_LAYERS,
  REMAINING_MIP_LEVELS,
  type VkFormat,
  VkImageAspect,
  type VkImageViewCreateInfo,
  VkImageViewMinLodCreateInfoEXT,
  VkImageViewType,
  VkResult,
  VkSamplerYcbcrConversionInfo,
  VkSamplerYcbcrModelConversion,
} from '../../abi/generated/vulkan.ts';
import {
  compressedChannels,
  decodedFormat,
} from '../../kernels/format/compressed/decoded-format.ts';
import { aspectFormat, formatInfo } from '../../kernels/format/info.ts';
import { isLarge } from '../../kernels/format/texel-memory.ts';
import {
  LevelLayout,
  packViewKey,
  PLANE_RECORD_SIZE,
  SWIZZLE_ONE,
  ViewLayout,
  type YcbcrState,
} from '../../kernels/image/state.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { sampledPlanes } from '../../kernels/image/ycbcr.ts';
import type { Encoder } from '../../queue/encoder.ts';
import { Device } from '../device/device.ts';
import { createObject, destroyObject, lookup, lookupOptional, VulkanObject } from '../object.ts';
import { refreshDecodedCopies } from '../transfer/decoded-copies.ts';
import type { BlockView } from './block-views.ts';
import { Image, type Plane } from './image.ts';
import { readSwizzle } from './swizzle.ts';
import { writeViewRecord } from './view-record.ts';
import { SamplerYcbcrConversion } from './ycbcr-conversion.ts';

const NO_CONVERSION: YcbcrState = {
  model: VkSamplerYcbcrModelConversion.RGB_IDENTITY,
  narrowRange: false,
  cosited: [false, false],
  linearChroma: false,
};

export class ImageView extends VulkanObject {
  readonly image: Image;
  readonly format: VkFormat;
  readonly aspects: number;
  /** The address of its ViewLayout record. */
  readonly record: number;
  readonly key: number;
  private readonly blockView: BlockView | undefined;
  private readonly firstLevel: number;
  private readonly levelCount: number;
  private readonly firstLayer: number;
  private readonly layerCount: number;

  constructor(
    private readonly device: Device,
    info: VkImageViewCreateInfo,
  ) {
    super();
    const { viewType, subresourceRange: range } = info;
    this.image = lookup(Image, info.image);
    this.format = info.format;
    this.aspects = range.aspectMask;
    this.firstLevel = range.baseMipLevel;
    this.levelCount =
      range.levelCount === REMAINING_MIP_LEVELS
        ? this.image.levels - this.firstLevel
        : range.levelCount;
    this.firstLayer = range.baseArrayLayer;
    this.layerCount = viewType === VkImageViewType._3D ? REMAINING_ARRAY_LAYERS : range.layerCount;

    const { chroma, compression } = formatInfo(this.format);
    const planes = chroma ? this.ycbcrPlanes() : [this.sampledLevels()];
    const handle = info.next(VkSamplerYcbcrConversionInfo)?.conversion ?? 0;
    const conversion = lookupOptional(SamplerYcbcrConversion, handle);
    const opaque = compression && compressedChannels(this.format) < 4;
    const swizzle = conversion?.swizzle ?? readSwizzle(info.components);
    const minLod = info.next(VkImageViewMinLodCreateInfoEXT)?.minLod ?? 0;
    const minLevel = Math.max(minLod - this.firstLevel, 0) || 0;
    const notesWrites = !compression && this.image.decodedCopies.size > 0;
    this.key = packViewKey({
      format: chroma ? this.format : planes[0][0].format,
      swizzle: swizzle.map((source) => (opaque && source === 3 ? SWIZZLE_ONE : source)),
      mipmapped: planes[0].length > 1,
      clipped: minLevel > 0,
      large: isLarge(this.image.size),
      notesWrites,
      ycbcr: conversion?.state ?? (chroma ? NO_CONVERSION : undefined),
    });

    const cubes = viewType === VkImageViewType.CUBE || viewType === VkImageViewType.CUBE_ARRAY;
    this.record = allocate(planes.length * (ViewLayout.size + planes[0].length * LevelLayout.size));
    planes.forEach((levels, index) => {
      writeViewRecord(this.record + index * PLANE_RECORD_SIZE, levels, cubes ? 6 : 1, minLevel);
    });
    if (!notesWrites) return;
    const writtenFlag = this.record + ViewLayout.offset.written;
    this.blockView = { writtenFlag, decode: (encoder) => this.decodeBlocks(encoder) };
    device.blockViews.views.add(this.blockView);
  }

  /** The view's layers of its first level. A depth and stencil image has both, whatever the view. */
  surface(aspect: VkImageAspect): Surface {
    const plane = this.image.plane(aspect === VkImageAspect.COLOR ? this.aspects : aspect);
    const surface = this.levelOf(plane, 0, aspectFormat(this.format, aspect));
    return this.blockView ? { ...surface, writtenFlag: this.blockView.writtenFlag } : surface;
  }

  protected override release(): void {
    if (this.blockView) this.device.blockViews.views.delete(this.blockView);
    free(this.record);
  }

  private decodeBlocks(encoder: Encoder): void {
    const { image, firstLevel: level, firstLayer } = this;
    const surface = image.planes[0].surface(level, firstLayer, this.layerCount);
    const { width, height } = surface;
    refreshDecodedCopies(encoder, image, { level, firstLayer, surface, x: 0, y: 0, width, height });
  }

  private levelOf(plane: Plane, level: number, format: VkFormat): Surface {
    const surface = plane.surface(this.firstLevel + level, this.firstLayer, this.layerCount);
    const [seen, stored] = [formatInfo(format), formatInfo(surface.format)];
    if (seen.bytes === stored.bytes) return { ...surface, format };
    const message = `${this.image} holds ${stored.name}, which cannot be viewed as ${seen.name}`;
    throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
  }

  private sampledLevels(): Surface[] {
    const { image } = this;
    const { compression, planes } = formatInfo(this.format);
    const plane = compression ? image.decodedCopy(this.format) : image.plane(this.aspects);
    const own = planes.length > 1 ? plane.shape.format : this.format;
    const format = compression ? decodedFormat(this.format) : own;
    return Array.from({ length: this.levelCount }, (_, at) => this.levelOf(plane, at, format));
  }

  private ycbcrPlanes(): Surface[][] {
    return sampledPlanes(formatInfo(this.format)).map(({ plane, format }, index) => {
      const stored = this.image.planes[plane];
      const surface = this.levelOf(stored, 0, stored.shape.format);
      return [{ ...surface, format, width: index === 0 ? this.image.extent[0] : surface.width }];
    });
  }
}

export const imageViewCommands = {
  vkCreateImageView(device, pCreateInfo, pAllocator, pView) {
    createObject(pAllocator, pView, () => new ImageView(lookup(Device, device), pCreateInfo));
  },

  vkDestroyImageView(_device, imageView) {
    destroyObject(ImageView, imageView);
  },
} satisfies Commands;
