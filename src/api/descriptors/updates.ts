import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkDescriptorBufferInfo,
  VkDescriptorImageInfo,
  type VkDescriptorType,
  type VkDescriptorUpdateTemplateCreateInfo,
  type VkDescriptorUpdateTemplateEntry,
  type VkPipelineBindPoint,
  type VkWriteDescriptorSet,
  VkWriteDescriptorSetInlineUniformBlock,
} from '../../abi/generated/vulkan.ts';
import { readU64 } from '../../abi/memory.ts';
import { readArray, viewArray } from '../../abi/struct.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';
import { Cursor } from './cursor.ts';
import { DescriptorSet, type DescriptorStorage } from './set.ts';
import { applyCopy, applyWrite, type DescriptorWrite } from './writes.ts';

/** Reads like a VkWriteDescriptorSet whose arrays lie in the template's data. */
class TemplateEntry implements DescriptorWrite {
  readonly dstBinding: number;
  readonly dstArrayElement: number;
  readonly descriptorCount: number;
  readonly descriptorType: VkDescriptorType;
  private readonly offset: number;
  private readonly stride: number;
  private first = 0;

  constructor(entry: VkDescriptorUpdateTemplateEntry) {
    this.dstBinding = entry.dstBinding;
    this.dstArrayElement = entry.dstArrayElement;
    this.descriptorCount = entry.descriptorCount;
    this.descriptorType = entry.descriptorType;
    this.offset = entry.offset;
    this.stride = entry.stride;
  }

  get pImageInfo(): VkDescriptorImageInfo[] {
    return viewArray(VkDescriptorImageInfo, this.first, this.descriptorCount, this.stride);
  }

  get pBufferInfo(): VkDescriptorBufferInfo[] {
    return viewArray(VkDescriptorBufferInfo, this.first, this.descriptorCount, this.stride);
  }

  get pTexelBufferView(): number[] {
    return readArray(readU64, this.first, this.descriptorCount, this.stride);
  }

  apply(storage: DescriptorStorage, data: number): void {
    this.first = data + this.offset;
    applyWrite(storage, this, this.first);
  }
}

export class DescriptorUpdateTemplate extends VulkanObject {
  /** Meaningful for push descriptors only. */
  readonly bindPoint: VkPipelineBindPoint;
  private readonly entries: TemplateEntry[];

  constructor(info: VkDescriptorUpdateTemplateCreateInfo) {
    super();
    this.bindPoint = info.pipelineBindPoint;
    this.entries = info.pDescriptorUpdateEntries.map((entry) => new TemplateEntry(entry));
  }

  apply(storage: DescriptorStorage, data: number): void {
    for (const entry of this.entries) entry.apply(storage, data);
  }
}

export function writeDescriptors(storage: DescriptorStorage, write: VkWriteDescriptorSet): void {
  applyWrite(storage, write, write.next(VkWriteDescriptorSetInlineUniformBlock)?.pData ?? 0);
}

export const descriptorUpdateCommands = {
  vkUpdateDescriptorSets(_device, _writeCount, writes, _copyCount, copies) {
    for (const write of writes) writeDescriptors(lookup(DescriptorSet, write.dstSet), write);
    for (const copy of copies) {
      applyCopy(
        new Cursor(lookup(DescriptorSet, copy.dstSet), copy.dstBinding, copy.dstArrayElement),
        new Cursor(lookup(DescriptorSet, copy.srcSet), copy.srcBinding, copy.srcArrayElement),
        copy.descriptorCount,
      );
    }
  },

  vkCreateDescriptorUpdateTemplate(_device, pCreateInfo, pAllocator, pTemplate) {
    createObject(pAllocator, pTemplate, () => new DescriptorUpdateTemplate(pCreateInfo));
  },

  vkDestroyDescriptorUpdateTemplate(_device, template) {
    destroyObject(DescriptorUpdateTemplate, template);
  },

  vkUpdateDescriptorSetWithTemplate(_device, set, template, pData) {
    lookup(DescriptorUpdateTemplate, template).apply(lookup(DescriptorSet, set), pData);
  },
} satisfies Commands;
