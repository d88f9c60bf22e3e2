import { Layout } from '../ir/layout.ts';
import { Type } from '../ir/types.ts';

export const MAX_DESCRIPTOR_SETS = 8;
export const MAX_DYNAMIC_BUFFERS = 32;
export const MAX_PUSH_CONSTANT_BYTES = 256;

/**
 * Every descriptor has this one layout. All zeros is a null descriptor. A set is an array of them,
 * with the bytes of inline uniform blocks in place.
 */
export const DescriptorLayout = new Layout({
  /** A buffer's or a texel buffer's first byte, or an image view's record. */
  address: Type.I64,
  /** Bytes of a buffer, or texels of a texel buffer. */
  size: Type.I32,
  /** Equal for views that the same code can access. Zero means none. */
  viewKey: Type.I32,
  /** A sampler's record. */
  sampler: Type.I64,
  /** Equal for samplers that the same code can apply. Zero means none. */
  samplerKey: Type.I32,
});

/** What is bound when a draw or a dispatch runs. */
export const BoundSetsLayout = new Layout({
  sets: [Type.I64, MAX_DESCRIPTOR_SETS],
  /** Always zero. A read outside its buffer is sent here. */
  zeros: Type.I64,
  /** Memory that stands in for the buffer of a null descriptor. */
  spare: Type.I64,
  /**
   * In the order of the pipeline layout. Each adds to its descriptor's address. This field must
   * stay last: a record ends after the offsets that its layout has.
   */
  dynamicOffsets: [Type.I32, MAX_DYNAMIC_BUFFERS],
});

/** Where a binding lives in its set. */
export interface BindingLayout {
  /** Bytes from the start of the set. */
  readonly offset: number;
  /** Descriptors, or bytes of an inline uniform block. */
  readonly count: number;
  readonly inline: boolean;
  /** The index of its first dynamic offset within the pipeline layout, or -1. */
  readonly dynamicIndex: number;
  /** Whether its descriptors may change between recording and execution. */
  readonly updatesAfterBind: boolean;
}

/** A pipeline layout, as kernels see it. */
export interface ResourceLayout {
  binding(set: number, binding: number): BindingLayout | undefined;
}
