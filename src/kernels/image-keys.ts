import { readU32 } from '../abi/memory.ts';
import type { KnownImageKeys } from '../shader/image-request.ts';
import type { Binding, ConstantDescriptor, Shader } from '../shader/interface.ts';
import { DescriptorLayout, type ResourceLayout } from './descriptors.ts';

/** How many sets of keys one pipeline is specialised for, before it uses code that takes any. */
const MAX_VARIANTS = 8;

/** The view and sampler keys that a variant of a pipeline may take for granted. */
export class ImageKeys {
  /** Names the variant, for a cache of routines. */
  readonly cacheKey: string;

  constructor(
    private readonly descriptors: readonly ConstantDescriptor[],
    /** The view key, then the sampler key, of each descriptor. */
    readonly values: readonly number[],
  ) {
    this.cacheKey = values.join();
  }

  find({ set, binding }: Binding, index: number): KnownImageKeys | undefined {
    const at = this.descriptors.findIndex(
      (other) => other.set === set && other.binding === binding && other.index === index,
    );
    if (at < 0) return undefined;
    return { viewKey: this.values[2 * at], samplerKey: this.values[2 * at + 1] };
  }
}

export const NO_IMAGE_KEYS = new ImageKeys([], []);

/** Reads a pipeline's keys as a command is recorded. Equal keys give the very same object. */
export class ImageKeyReader {
  private readonly descriptors: ConstantDescriptor[] = [];
  private readonly offsets: number[] = [];
  private readonly current: number[] = [];
  private readonly variants: ImageKeys[] = [];

  constructor(shaders: readonly Shader[], layout: ResourceLayout) {
    for (const descriptor of shaders.flatMap((shader) => shader.info.imageDescriptors)) {
      const place = layout.binding(descriptor.set, descriptor.binding);
      if (!place || place.updatesAfterBind || descriptor.index >= place.count) continue;
      this.descriptors.push(descriptor);
      this.offsets.push(place.offset + descriptor.index * DescriptorLayout.size);
    }
  }

  get isEmpty(): boolean {
    return this.descriptors.length === 0;
  }

  /** `sets` holds the address of each bound set, or zero. */
  read(sets: ArrayLike<number>): ImageKeys {
    const { descriptors, offsets, current, variants } = this;
    if (descriptors.length === 0) return NO_IMAGE_KEYS;
    for (let i = 0; i < descriptors.length; i++) {
      const set = sets[descriptors[i].set];
      const address = set + offsets[i];
      current[2 * i] = set ? readU32(address + DescriptorLayout.offset.viewKey) : 0;
      current[2 * i + 1] = set ? readU32(address + DescriptorLayout.offset.samplerKey) : 0;
    }
    for (const variant of variants) {
      if (this.matches(variant.values)) return variant;
    }
    if (variants.length === MAX_VARIANTS) return NO_IMAGE_KEYS;
    const variant = new ImageKeys(descriptors, [...current]);
    variants.push(variant);
    return variant;
  }

  private matches(values: readonly number[]): boolean {
    for (let i = 0; i < values.length; i++) {
      if (values[i] !== this.current[i]) return false;
    }
    return true;
  }
}
