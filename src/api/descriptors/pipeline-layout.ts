import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import { VkDescriptorType, VkResult } from '../../abi/generated/vulkan.ts';
import {
  type BindingLayout,
  MAX_DESCRIPTOR_SETS,
  MAX_DYNAMIC_BUFFERS,
  type ResourceLayout,
} from '../../kernels/descriptors.ts';
import { createObject, destroyObject, lookupOptional, VulkanObject } from '../object.ts';
import { DescriptorSetLayout } from './set-layout.ts';

/** Owns no native memory, so a pipeline may keep it after its handle is destroyed. */
export class PipelineLayout extends VulkanObject implements ResourceLayout {
  /** The index of each set's first dynamic offset. */
  readonly firstDynamic: number[] = [];
  readonly dynamicCount: number = 0;

  constructor(readonly sets: readonly (DescriptorSetLayout | undefined)[]) {
    super();
    for (const set of sets) {
      this.firstDynamic.push(this.dynamicCount);
      this.dynamicCount += set?.dynamicCount ?? 0;
    }
    checkLimit('descriptor sets', sets.length, MAX_DESCRIPTOR_SETS);
    checkLimit('dynamic buffers', this.dynamicCount, MAX_DYNAMIC_BUFFERS);
  }

  binding(set: number, number: number): BindingLayout | undefined {
    const layout = this.sets[set];
    const binding = layout?.bindings[layout.positionOf(number)];
    if (!binding) return undefined;
    const { offset, count, type, dynamicIndex, updatesAfterBind } = binding;
    return {
      offset,
      count,
      inline: type === VkDescriptorType.INLINE_UNIFORM_BLOCK,
      dynamicIndex: dynamicIndex < 0 ? -1 : this.firstDynamic[set] + dynamicIndex,
      updatesAfterBind,
    };
  }
}

function checkLimit(what: string, count: number, limit: number): void {
  if (count <= limit) return;
  const message = `the pipeline layout has ${count} ${what}, and the limit is ${limit}`;
  throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
}

export const pipelineLayoutCommands = {
  vkCreatePipelineLayout(_device, { pSetLayouts }, pAllocator, pPipelineLayout) {
    createObject(pAllocator, pPipelineLayout, () => {
      const sets = pSetLayouts.map((handle) => lookupOptional(DescriptorSetLayout, handle));
      return new PipelineLayout(sets);
    });
  },

  vkDestroyPipelineLayout(_device, pipelineLayout) {
    destroyObject(PipelineLayout, pipelineLayout);
  },
} satisfies Commands;
