// Sets that live in the command buffer: push descriptors and embedded samplers.
//
// These commands enter TypeScript at once: which of their pointers are valid depends on the layout,
// and the layout may be destroyed before a secondary command buffer is replayed.
import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkPipelineBindPoint,
  VkResult,
  type VkWriteDescriptorSet,
} from '../../abi/generated/vulkan.ts';
import { copyBytes } from '../../abi/memory.ts';
import { PipelineLayout } from '../descriptors/pipeline-layout.ts';
import type { DescriptorStorage } from '../descriptors/set.ts';
import { DescriptorUpdateTemplate, writeDescriptors } from '../descriptors/updates.ts';
import { writeImmutableSamplers } from '../descriptors/writes.ts';
import { lookup } from '../object.ts';
import { bindPointsOf } from '../recorder.ts';
import { CommandBuffer } from './command-buffer.ts';

/** Binds a new set that holds only its immutable samplers. */
function bindNewSet(
  handle: number,
  bindPoint: VkPipelineBindPoint,
  layoutHandle: number,
  index: number,
): DescriptorStorage {
  const { encoder, stream } = lookup(CommandBuffer, handle);
  const layout = lookup(PipelineLayout, layoutHandle).sets[index];
  if (!layout) {
    throw new VulkanError(VkResult.ERROR_UNKNOWN, `the pipeline layout has no set ${index}`);
  }
  const storage = { layout, address: encoder.allocate(layout.size) };
  writeImmutableSamplers(storage);
  stream.defer((recorder) => recorder.bindingsAt(bindPoint).bindSet(index, storage.address));
  return storage;
}

/** Binds a copy of the last set that was pushed, and gives it to be written. */
function pushSet(
  handle: number,
  bindPoint: VkPipelineBindPoint,
  layout: number,
  index: number,
): DescriptorStorage {
  const { pushedSets } = lookup(CommandBuffer, handle);
  const storage = bindNewSet(handle, bindPoint, layout, index);
  const last = pushedSets.get(bindPoint);
  if (last?.layout.size === storage.layout.size) {
    copyBytes(storage.address, last.address, storage.layout.size);
    writeImmutableSamplers(storage);
  }
  pushedSets.set(bindPoint, storage);
  return storage;
}

function writeAll(storage: DescriptorStorage, writes: VkWriteDescriptorSet[]): void {
  for (const write of writes) writeDescriptors(storage, write);
}

function pushWithTemplate(
  commandBuffer: number,
  handle: number,
  layout: number,
  set: number,
  data: number,
): void {
  const template = lookup(DescriptorUpdateTemplate, handle);
  template.apply(pushSet(commandBuffer, template.bindPoint, layout, set), data);
}

export const inlineSetCommands = {
  vkCmdPushDescriptorSet(commandBuffer, bindPoint, layout, set, _count, writes) {
    writeAll(pushSet(commandBuffer, bindPoint, layout, set), writes);
  },

  vkCmdPushDescriptorSet2(commandBuffer, { stageFlags, layout, set, pDescriptorWrites }) {
    for (const bindPoint of bindPointsOf(stageFlags)) {
      writeAll(pushSet(commandBuffer, bindPoint, layout, set), pDescriptorWrites);
    }
  },

  vkCmdPushDescriptorSetWithTemplate: pushWithTemplate,

  vkCmdPushDescriptorSetWithTemplate2(
    commandBuffer,
    { descriptorUpdateTemplate, layout, set, pData },
  ) {
    pushWithTemplate(commandBuffer, descriptorUpdateTemplate, layout, set, pData);
  },

  vkCmdBindDescriptorBufferEmbeddedSamplersEXT(commandBuffer, bindPoint, layout, set) {
    bindNewSet(commandBuffer, bindPoint, layout, set);
  },

  vkCmdBindDescriptorBufferEmbeddedSamplers2EXT(commandBuffer, { stageFlags, layout, set }) {
    for (const bindPoint of bindPointsOf(stageFlags))
      bindNewSet(commandBuffer, bindPoint, layout, set);
  },
} satisfies Commands;
