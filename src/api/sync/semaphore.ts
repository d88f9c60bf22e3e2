import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkSemaphoreType,
  VkSemaphoreTypeCreateInfo,
  VkSemaphoreWait,
} from '../../abi/generated/vulkan.ts';
import type { Submission } from '../../abi/jobs.ts';
import { writeBigU64 } from '../../abi/memory.ts';
import { Device } from '../device/device.ts';
import { createObject, destroyObject, lookup } from '../object.ts';
import { SyncWord, waitOnDevice } from './sync-word.ts';

/**
 * A binary semaphore is a timeline that counts its signals. Each is submitted before the wait that
 * consumes it, so a wait is for the latest count. It ignores the values given below.
 */
export class Semaphore extends SyncWord {
  private signalCount = 0n;

  constructor(
    device: Device,
    readonly timeline: boolean,
    initial: bigint,
  ) {
    super(device, initial);
  }

  addWait(submission: Submission, value = 0n): void {
    submission.wait(this.address, this.timeline ? value : this.signalCount);
  }

  addSignal(submission: Submission, value = 0n): void {
    submission.signal(this.address, this.timeline ? value : ++this.signalCount);
  }

  signalNow(value = 0n): void {
    this.store(this.timeline ? value : ++this.signalCount);
  }
}

export const semaphoreCommands = {
  vkCreateSemaphore(device, pCreateInfo, pAllocator, pSemaphore) {
    const type = pCreateInfo.next(VkSemaphoreTypeCreateInfo);
    const timeline = type?.semaphoreType === VkSemaphoreType.TIMELINE;
    const initial = timeline ? type.initialValue : 0n;
    createObject(
      pAllocator,
      pSemaphore,
      () => new Semaphore(lookup(Device, device), timeline, initial),
    );
  },

  vkDestroySemaphore(_device, semaphore) {
    destroyObject(Semaphore, semaphore);
  },

  vkGetSemaphoreCounterValue(_device, semaphore, pValue) {
    const { value, device } = lookup(Semaphore, semaphore);
    writeBigU64(pValue, value);
    device.checkAlive();
  },

  vkSignalSemaphore(_device, { semaphore, value }) {
    lookup(Semaphore, semaphore).signalNow(value);
  },

  vkWaitSemaphores(device, { flags, pSemaphores, pValues }, timeout) {
    const semaphores = pSemaphores.map((semaphore) => lookup(Semaphore, semaphore));
    const reached = ({ value }: Semaphore, index: number): boolean => value >= pValues[index];
    const condition = (): boolean =>
      flags & VkSemaphoreWait.ANY ? semaphores.some(reached) : semaphores.every(reached);
    return waitOnDevice(lookup(Device, device), condition, timeout);
  },
} satisfies Commands;
