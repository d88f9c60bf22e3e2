import type { Builder } from '../ir/builder.ts';
import { constantValue, type Node } from '../ir/node.ts';
import { Access } from '../ir/ops.ts';
import { Type } from '../ir/types.ts';
import { ShaderError } from '../shader/error.ts';
import type { KnownImageKeys } from '../shader/image-request.ts';
import type { ImageAccess, IndexedDescriptor, ShaderResources } from '../shader/interface.ts';
import {
  type BindingLayout,
  BoundSetsLayout,
  DescriptorLayout,
  type ResourceLayout,
} from './descriptors.ts';
import { emitImageRequest } from './image/access.ts';
import type { ImageKeys } from './image-keys.ts';
import type { Worker } from './routine.ts';

export interface ResourceOptions {
  readonly layout: ResourceLayout;
  /** The address of a BoundSetsLayout record. */
  readonly boundSets: Node;
  /** The address of the push constants. */
  readonly pushConstants: Node;
  readonly worker: Worker;
  readonly imageKeys?: ImageKeys;
  readonly pollAbort?: boolean;
  /** A scalar I32; zero unless given. */
  readonly attachmentLayer?: Node;
}

/** Gives a shader of any stage its descriptors and push constants. Builds nothing until asked. */
export function createResources(b: Builder, options: ResourceOptions): ShaderResources {
  return new BoundResources(b, options);
}

class BoundResources implements ShaderResources {
  readonly pushConstants: Node;
  readonly attachmentLayer: Node;
  readonly aborted?: () => Node;

  constructor(
    private readonly b: Builder,
    private readonly options: ResourceOptions,
  ) {
    this.pushConstants = options.pushConstants;
    this.attachmentLayer = options.attachmentLayer ?? b.i32(0);
    if (options.pollAbort) {
      this.aborted = () =>
        b.ne(b.load(Type.I32, options.worker.get('abortFlag'), 0, Access.Volatile), 0);
    }
  }

  bufferAddress(descriptor: IndexedDescriptor): Node {
    const { b } = this;
    const place = this.place(descriptor);
    if (place.inline) return b.address(this.setAddress(descriptor), place.offset);
    const { boundSets } = this.options;
    const written = this.field(descriptor, 'address');
    const spare = b.load(Type.I64, boundSets, BoundSetsLayout.offset.spare, Access.Constant);
    const address = b.select(b.eq(written, 0), spare, written);
    if (place.dynamicIndex < 0) return address;
    const first = BoundSetsLayout.offset.dynamicOffsets + place.dynamicIndex * 4;
    const offsets = b.shl(this.index(descriptor), 2);
    return b.address(address, b.gather(Type.I32, boundSets, offsets, first, Access.Constant));
  }

  bufferSize(descriptor: IndexedDescriptor): Node {
    const place = this.place(descriptor);
    return place.inline ? this.b.i32(place.count) : this.field(descriptor, 'size');
  }

  accessImage(access: ImageAccess, inline: boolean): readonly Node[] {
    const image = this.descriptorAddress(access.image);
    const sampler = access.sampler && this.descriptorAddress(access.sampler);
    const known = inline ? this.knownKeys(access) : undefined;
    const { worker } = this.options;
    return emitImageRequest(this.b, { ...access, image, sampler }, { worker, known });
  }

  report(callback: number, words: readonly Node[], mask: Node, everyLane: boolean): void {
    const { b } = this;
    const block = b.stackSlot(4 * words.length + 4);
    const lanes = b.maskBits(mask);
    b.forEachBit(everyLane ? lanes : b.and(lanes, b.neg(lanes)), (lane) => {
      words.forEach((word, index) => b.store(block, 4 * index, b.extract(word, lane)));
      const args = [b.i64(callback), block, b.i64(0), b.i64(0)];
      b.call(Type.I64, this.options.worker.get('callback'), args);
    });
  }

  clock(): Node {
    return this.b.call(Type.I64, this.options.worker.get('now'), []);
  }

  zeros(): Node {
    return BoundSetsLayout.at(this.b, this.options.boundSets).addressOf('zeros');
  }

  private knownKeys({ image, sampler }: ImageAccess): KnownImageKeys | undefined {
    const find = (descriptor: IndexedDescriptor): KnownImageKeys | undefined => {
      const index = constantValue(descriptor.index);
      return index === undefined ? undefined : this.options.imageKeys?.find(descriptor, index);
    };
    const viewKey = find(image)?.viewKey;
    const samplerKey = sampler ? find(sampler)?.samplerKey : 0;
    if (!viewKey || (sampler && !samplerKey)) return undefined;
    return { viewKey, samplerKey: samplerKey ?? 0 };
  }

  private place({ set, binding }: IndexedDescriptor): BindingLayout {
    const place = this.options.layout.binding(set, binding);
    if (place) return place;
    throw new ShaderError(`the pipeline layout has no binding ${binding} in set ${set}`);
  }

  /** Inactive lanes hold any index, so it is kept inside the binding. */
  private index(descriptor: IndexedDescriptor): Node {
    const last = Math.max(this.place(descriptor).count - 1, 0);
    const known = constantValue(descriptor.index);
    if (known !== undefined) return this.b.i32(Math.min(known >>> 0, last));
    return this.b.minU(descriptor.index, last);
  }

  private setAddress({ set }: IndexedDescriptor): Node {
    return BoundSetsLayout.at(this.b, this.options.boundSets).get('sets', set);
  }

  private descriptorAddress(descriptor: IndexedDescriptor): Node {
    const first = this.b.address(this.setAddress(descriptor), this.place(descriptor).offset);
    return this.b.address(first, this.index(descriptor), DescriptorLayout.size);
  }

  private field(descriptor: IndexedDescriptor, name: 'address' | 'size'): Node {
    const { b } = this;
    const index = this.index(descriptor);
    const type = DescriptorLayout.typeOf(name);
    const first = this.place(descriptor).offset + DescriptorLayout.offset[name];
    const set = this.setAddress(descriptor);
    const known = constantValue(index);
    const offsets =
      known === undefined
        ? b.mul(index, DescriptorLayout.size)
        : b.i32(known * DescriptorLayout.size);
    return b.gather(type, set, offsets, first, Access.Constant);
  }
}
