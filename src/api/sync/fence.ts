import type { Commands } from '../../abi/generated/commands.ts';
import { VkFenceCreate, VkResult } from '../../abi/generated/vulkan.ts';
import type { Submission } from '../../abi/jobs.ts';
import { readU32, writeU32 } from '../../abi/memory.ts';
import { Device } from '../device/device.ts';
import { createObject, destroyObject, lookup } from '../object.ts';
import { SyncWord, waitOnDevice } from './sync-word.ts';

export class Fence extends SyncWord {
  get signaled(): boolean {
    return readU32(this.address) !== 0;
  }

  addSignal(submission: Submission): void {
    submission.signal(this.address, 1);
  }

  signalNow(): void {
    this.store(1n);
  }

  reset(): void {
    writeU32(this.address, 0);
  }
}

const isSignaled = (fence: Fence): boolean => fence.signaled;

export const fenceCommands = {
  vkCreateFence(device, { flags }, pAllocator, pFence) {
    const initial = flags & VkFenceCreate.SIGNALED ? 1n : 0n;
    createObject(pAllocator, pFence, () => new Fence(lookup(Device, device), initial));
  },

  vkDestroyFence(_device, fence) {
    destroyObject(Fence, fence);
  },

  vkResetFences(_device, _count, pFences) {
    for (const fence of pFences) lookup(Fence, fence).reset();
  },

  vkGetFenceStatus(_device, fence) {
    const { signaled, device } = lookup(Fence, fence);
    device.checkAlive();
    return signaled ? VkResult.SUCCESS : VkResult.NOT_READY;
  },

  vkWaitForFences(device, _count, pFences, waitAll, timeout) {
    const fences = pFences.map((fence) => lookup(Fence, fence));
    const condition = (): boolean => (waitAll ? fences.every(isSignaled) : fences.some(isSignaled));
    return waitOnDevice(lookup(Device, device), condition, timeout);
  },
} satisfies Commands;
