// Turns views, samplers and buffers into descriptors.
import { VulkanError } from '../../abi/error.ts';
import {
  type VkDescriptorBufferInfo,
  type VkDescriptorImageInfo,
  VkDescriptorType,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { copyBytes, writeU32, writeU64 } from '../../abi/memory.ts';
import { DescriptorLayout } from '../../kernels/descriptors.ts';
import { MAX_BUFFER_RANGE } from '../device/limits.ts';
import { BufferView } from '../images/buffer-view.ts';
import { ImageView } from '../images/image-view.ts';
import { Sampler } from '../images/sampler.ts';
import { Buffer } from '../memory/buffer.ts';
import { lookupOptional } from '../object.ts';
import { Cursor } from './cursor.ts';
import type { DescriptorStorage } from './set.ts';
import type { SetBinding } from './set-layout.ts';

const field = DescriptorLayout.offset;

/** A VkWriteDescriptorSet, or an entry of a template. Only the array for its type is read. */
export interface DescriptorWrite {
  readonly dstBinding: number;
  readonly dstArrayElement: number;
  readonly descriptorCount: number;
  readonly descriptorType: VkDescriptorType;
  readonly pImageInfo: readonly VkDescriptorImageInfo[];
  readonly pBufferInfo: readonly VkDescriptorBufferInfo[];
  readonly pTexelBufferView: readonly number[];
}

function writeResource(descriptor: number, address: number, size: number, viewKey: number): void {
  writeU64(descriptor + field.address, address);
  writeU32(descriptor + field.size, size);
  writeU32(descriptor + field.viewKey, viewKey);
}

export function writeSampler(descriptor: number, handle: number): void {
  const sampler = lookupOptional(Sampler, handle);
  writeU64(descriptor + field.sampler, sampler?.record ?? 0);
  writeU32(descriptor + field.samplerKey, sampler?.key ?? 0);
}

export function writeImage(descriptor: number, handle: number): void {
  const view = lookupOptional(ImageView, handle);
  writeResource(descriptor, view?.record ?? 0, 0, view?.key ?? 0);
}

function writeTexelBuffer(descriptor: number, handle: number): void {
  const view = lookupOptional(BufferView, handle);
  if (view) view.writeDescriptor(descriptor);
  else writeResource(descriptor, 0, 0, 0);
}

function writeBuffer(descriptor: number, info: VkDescriptorBufferInfo): void {
  const buffer = lookupOptional(Buffer, info.buffer);
  if (!buffer) return writeResource(descriptor, 0, 0, 0);
  writeBufferRange(
    descriptor,
    buffer.address + info.offset,
    buffer.rangeSize(info.offset, info.range),
  );
}

export function writeBufferRange(descriptor: number, address: number, size: number): void {
  writeResource(descriptor, address, Math.min(size, MAX_BUFFER_RANGE), 0);
}

export function unsupportedType(type: VkDescriptorType): VulkanError {
  const message = `the descriptor type ${VkDescriptorType[type] ?? type} is not supported`;
  return new VulkanError(VkResult.ERROR_FEATURE_NOT_PRESENT, message);
}

export function writeImmutableSamplers({ layout, address }: DescriptorStorage): void {
  for (const { offset, stride, immutableSamplers } of layout.bindings) {
    for (let i = 0; i < immutableSamplers.length; i++) {
      writeSampler(address + offset + i * stride, immutableSamplers[i]);
    }
  }
}

function checkKind(binding: SetBinding, inline: boolean): void {
  if ((binding.type === VkDescriptorType.INLINE_UNIFORM_BLOCK) === inline) return;
  const message = `binding ${binding.number} is ${inline ? 'not ' : ''}an inline uniform block`;
  throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
}

function writeEach<Source>(
  cursor: Cursor,
  sources: readonly Source[],
  write: (descriptor: number, source: Source, binding: SetBinding) => void,
): void {
  for (const source of sources) {
    const { binding } = cursor;
    checkKind(binding, false);
    write(cursor.take(1), source, binding);
  }
}

function writeMutableSampler(
  descriptor: number,
  info: VkDescriptorImageInfo,
  binding: SetBinding,
): void {
  if (binding.immutableSamplers.length === 0) writeSampler(descriptor, info.sampler);
}

function writeView(descriptor: number, info: VkDescriptorImageInfo): void {
  writeImage(descriptor, info.imageView);
}

function writeCombined(descriptor: number, info: VkDescriptorImageInfo, binding: SetBinding): void {
  writeView(descriptor, info);
  writeMutableSampler(descriptor, info, binding);
}

function writeInline(cursor: Cursor, data: number, bytes: number): void {
  for (let done = 0; done < bytes;) {
    checkKind(cursor.binding, true);
    const run = Math.min(bytes - done, cursor.remaining);
    copyBytes(cursor.take(run), data + done, run);
    done += run;
  }
}

/** `inlineData` is the address of the bytes, if the write is to an inline uniform block. */
export function applyWrite(
  storage: DescriptorStorage,
  write: DescriptorWrite,
  inlineData: number,
): void {
  const cursor = new Cursor(storage, write.dstBinding, write.dstArrayElement);
  switch (write.descriptorType) {
    case VkDescriptorType.SAMPLER:
      return writeEach(cursor, write.pImageInfo, writeMutableSampler);
    case VkDescriptorType.COMBINED_IMAGE_SAMPLER:
      return writeEach(cursor, write.pImageInfo, writeCombined);
    case VkDescriptorType.SAMPLED_IMAGE:
    case VkDescriptorType.STORAGE_IMAGE:
    case VkDescriptorType.INPUT_ATTACHMENT:
      return writeEach(cursor, write.pImageInfo, writeView);
    case VkDescriptorType.UNIFORM_TEXEL_BUFFER:
    case VkDescriptorType.STORAGE_TEXEL_BUFFER:
      return writeEach(cursor, write.pTexelBufferView, writeTexelBuffer);
    case VkDescriptorType.UNIFORM_BUFFER:
    case VkDescriptorType.STORAGE_BUFFER:
    case VkDescriptorType.UNIFORM_BUFFER_DYNAMIC:
    case VkDescriptorType.STORAGE_BUFFER_DYNAMIC:
      return writeEach(cursor, write.pBufferInfo, writeBuffer);
    case VkDescriptorType.INLINE_UNIFORM_BLOCK:
      return writeInline(cursor, inlineData, write.descriptorCount);
    default:
      throw unsupportedType(write.descriptorType);
  }
}

/** Copies `count` descriptors, or bytes of inline uniform blocks. Immutable samplers stay. */
export function applyCopy(target: Cursor, source: Cursor, count: number): void {
  while (count > 0) {
    const { stride, immutableSamplers, type } = target.binding;
    checkKind(source.binding, type === VkDescriptorType.INLINE_UNIFORM_BLOCK);
    const keepsSampler = immutableSamplers.length > 0;
    const run = keepsSampler ? 1 : Math.min(count, target.remaining, source.remaining);
    copyBytes(target.take(run), source.take(run), keepsSampler ? field.sampler : run * stride);
    count -= run;
  }
}
