import type { Commands } from '../../abi/generated/commands.ts';
import { VkCommandBufferLevel, VkCommandPoolReset } from '../../abi/generated/vulkan.ts';
import { Device } from '../device/device.ts';
import { createObject, destroyObject, lookup, lookupOptional } from '../object.ts';
import { Pool } from '../pool.ts';
import { CommandBuffer } from './command-buffer.ts';

class CommandPool extends Pool<CommandBuffer> {}

export const commandPoolCommands = {
  vkCreateCommandPool(_device, _info, pAllocator, pCommandPool) {
    createObject(pAllocator, pCommandPool, () => new CommandPool());
  },

  vkDestroyCommandPool(_device, commandPool) {
    destroyObject(CommandPool, commandPool);
  },

  vkResetCommandPool(_device, commandPool, flags) {
    const release = (flags & VkCommandPoolReset.RELEASE_RESOURCES) !== 0;
    for (const buffer of lookup(CommandPool, commandPool).members) buffer.reset(release);
  },

  // Memory belongs to the command buffers, so the pool has none to give back.
  vkTrimCommandPool(_device, commandPool) {
    lookup(CommandPool, commandPool);
  },

  vkAllocateCommandBuffers(handle, { commandPool, level, commandBufferCount }, pCommandBuffers) {
    const device = lookup(Device, handle);
    const construct = (): CommandBuffer =>
      new CommandBuffer(device, level === VkCommandBufferLevel.PRIMARY);
    lookup(CommandPool, commandPool).allocate(commandBufferCount, pCommandBuffers, construct);
  },

  vkFreeCommandBuffers(_device, commandPool, _count, pCommandBuffers) {
    const pool = lookup(CommandPool, commandPool);
    for (const handle of pCommandBuffers) pool.free(lookupOptional(CommandBuffer, handle));
  },
} satisfies Commands;
