import { allocate, free } from '../../abi/allocation.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { readBigU64, writeBigU64 } from '../../abi/memory.ts';
import { signalWord, waitUntil } from '../../abi/wait.ts';
import type { Device } from '../device/device.ts';
import { VulkanObject } from '../object.ts';

/** A fence, a semaphore or an event: a 64-bit word that the host and the queues store and watch. */
export abstract class SyncWord extends VulkanObject {
  readonly address = allocate(8);

  constructor(
    readonly device: Device,
    initial: bigint,
  ) {
    super();
    writeBigU64(this.address, initial);
  }

  get value(): bigint {
    return readBigU64(this.address);
  }

  /** Stores a value from the host, and wakes whoever waits for it. */
  store(value: bigint): void {
    signalWord(this.address, value);
  }

  // A program that has seen one signal of a batch may destroy an object that the next one stores to.
  protected override release(): void {
    this.device.retire(() => free(this.address));
  }
}

/** Blocks until `condition` holds, `timeout` nanoseconds pass or the device is lost. */
export function waitOnDevice(device: Device, condition: () => boolean, timeout?: bigint): VkResult {
  const met = waitUntil(() => condition() || device.lost, timeout);
  device.checkAlive();
  return met ? VkResult.SUCCESS : VkResult.TIMEOUT;
}
