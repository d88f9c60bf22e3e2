import { VulkanError } from '../../abi/error.ts';
import {
  REMAINING_ARRAY_LAYERS,
  type VkFormat,
  type VkImageAspect,
  VkImageCreate,
  type VkImageCreateInfo,
  VkImageTiling,
  VkImageType,
  VkImageUsage,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { decodedFormat, differentTwin } from '../../kernels/format/compressed/decoded-format.ts';
import { type FormatInfo, formatInfo } from '../../kernels/format/info.ts';
import { layOutPlane, type PlaneLayout, type PlaneShape } from '../../kernels/image/layout.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { VulkanObject } from '../object.ts';

/** A VkImageCreateInfo is one. */
export interface ImageDescription extends Pick<
  VkImageCreateInfo,
  'flags' | 'imageType' | 'format' | 'mipLevels' | 'arrayLayers' | 'samples' | 'tiling' | 'usage'
> {
  readonly extent: { readonly width: number; readonly height: number; readonly depth: number };
}

/** One plane's levels, and where they are bound. */
export class Plane {
  address = 0;
  readonly layout: PlaneLayout;

  /** `offset` is from the start of the image, unless its planes are bound apart. */
  constructor(
    readonly shape: PlaneShape,
    readonly offset: number,
  ) {
    this.layout = layOutPlane(shape);
  }

  /** Some layers, or slices, of a level. A compressed surface's size counts blocks. */
  surface(level: number, firstLayer = 0, layerCount: number = REMAINING_ARRAY_LAYERS): Surface {
    const whole = this.layout.levels[level];
    const layers = layerCount === REMAINING_ARRAY_LAYERS ? whole?.layers - firstLayer : layerCount;
    if (!whole || layers < 1 || firstLayer + layers > whole.layers) {
      const message = `the image has no level ${level} with ${layers} layers from ${firstLayer} on`;
      throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
    }
    const { format, width, height, samples, rowPitch, layerPitch, samplePitch } = whole;
    const address = this.address + whole.address + firstLayer * layerPitch;
    return { format, address, width, height, layers, samples, rowPitch, layerPitch, samplePitch };
  }
}

export class Image extends VulkanObject {
  readonly type: VkImageType;
  readonly format: VkFormat;
  readonly info: FormatInfo;
  /** Width, height and depth. */
  readonly extent: readonly number[];
  readonly levels: number;
  readonly layers: number;
  readonly samples: number;
  readonly usage: number;
  readonly flags: number;
  /** In the order of the format's planes. */
  readonly planes: readonly Plane[];
  /** What samplers and blits read of a compressed image, by the format that it was decoded as. */
  readonly decodedCopies = new Map<VkFormat, Plane>();
  /** The bytes that it needs when it is bound as a whole. */
  size = 0;

  constructor(description: ImageDescription) {
    super();
    const { width, height, depth } = description.extent;
    this.type = description.imageType;
    this.format = description.format;
    this.info = formatInfo(this.format);
    this.extent = [width, height, depth];
    this.levels = description.mipLevels;
    this.layers = description.arrayLayers;
    this.samples = description.samples;
    this.usage = description.usage;
    this.flags = description.flags;

    const optimal = description.tiling === VkImageTiling.OPTIMAL;
    const { levels, layers, samples } = this;
    this.planes = this.info.planes.map(({ format, widthDivisor, heightDivisor }) => {
      const extent = [Math.ceil(width / widthDivisor), Math.ceil(height / heightDivisor), depth];
      return this.addPlane({ format, extent, levels, layers, samples, optimal });
    });
    const granule = [this.info.blockWidth, this.info.blockHeight];
    for (const format of this.formatsToDecode()) {
      const shape = { ...this.planes[0].shape, format: decodedFormat(format), granule };
      this.decodedCopies.set(format, this.addPlane(shape));
    }
  }

  get isVolume(): boolean {
    return this.type === VkImageType._3D;
  }

  /** Places the image at `size` bytes, aligned to IMAGE_ALIGNMENT. */
  bind(address: number): void {
    for (const plane of [...this.planes, ...this.decodedCopies.values()]) {
      plane.address = address + plane.offset;
    }
  }

  /** The colour aspect of a multi-planar image means its first plane. */
  plane(aspect: VkImageAspect): Plane {
    return (
      this.planes[this.info.planes.findIndex((each) => each.aspect & aspect)] ?? this.planes[0]
    );
  }

  /** The planes that an aspect mask names. */
  planesIn(aspects: number): Plane[] {
    const named = this.planes.filter((_, index) => this.info.planes[index].aspect & aspects);
    return named.length > 0 ? named : [...this.planes];
  }

  /** The decoded copy that a compressed `format` reads. */
  decodedCopy(format: VkFormat): Plane {
    const copy = this.decodedCopies.get(format) ?? this.decodedCopies.get(this.format);
    if (copy) return copy;
    const message = `${this} is read, but was created for neither sampling nor transfers from it`;
    throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
  }

  private formatsToDecode(): VkFormat[] {
    const read = this.usage & (VkImageUsage.SAMPLED | VkImageUsage.TRANSFER_SRC);
    if (!this.info.compression || !read) return [];
    const twin = this.flags & VkImageCreate.MUTABLE_FORMAT ? differentTwin(this.format) : undefined;
    return twin ? [this.format, twin] : [this.format];
  }

  private addPlane(shape: PlaneShape): Plane {
    const plane = new Plane(shape, this.size);
    this.size += plane.layout.size;
    return plane;
  }
}
