import { VulkanError } from '../../abi/error.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { waitUntil } from '../../abi/wait.ts';
import { BlockViews } from '../images/block-views.ts';
import { DispatchableObject } from '../object.ts';
import { API_VERSION } from './identity.ts';
import type { PhysicalDevice } from './physical-device.ts';
import { Queue, type QueueRequest } from './queue.ts';

interface Retirement {
  /** How many submissions each queue must have completed. */
  readonly submissions: readonly number[];
  readonly release: () => void;
}

export class Device extends DispatchableObject {
  readonly apiVersion: number;
  readonly queues: readonly Queue[];
  readonly blockViews = new BlockViews();
  private readonly retirements: Retirement[] = [];

  constructor(
    readonly physicalDevice: PhysicalDevice,
    /** The names of the enabled extensions. */
    readonly extensions: ReadonlySet<string>,
    /** The enabled features, by their member names, such as `robustBufferAccess`. */
    readonly features: ReadonlySet<string>,
    queues: readonly QueueRequest[],
  ) {
    super();
    this.parent = physicalDevice;
    this.apiVersion = Math.min(physicalDevice.instance.apiVersion, API_VERSION);
    this.queues = queues.map((request) => new Queue(this, request));
  }

  get lost(): boolean {
    return this.queues.some((queue) => queue.lost);
  }

  /** Throws VK_ERROR_DEVICE_LOST if a queue is lost. */
  checkAlive(): void {
    if (!this.lost) return;
    this.stopIfLost();
    const report = this.queues.map((queue) => queue.timeoutReport).find(Boolean);
    const message = `the device is lost: ${report ?? 'a job failed'}`;
    throw new VulkanError(VkResult.ERROR_DEVICE_LOST, message);
  }

  /**
   * Stops every queue once one is lost, and says whether it did. A program that hears of the loss
   * may free whatever its work was using.
   */
  stopIfLost(): boolean {
    if (!this.lost) return false;
    for (const queue of this.queues) queue.abandon();
    return waitUntil(() => this.queues.every((queue) => queue.idle));
  }

  /** Calls `release` once the work submitted so far can no longer touch what it frees. */
  retire(release: () => void): void {
    this.retirements.push({ submissions: this.queues.map((queue) => queue.submitted), release });
    const isDone = ({ submissions }: Retirement): boolean =>
      this.queues.every((queue, index) => queue.completed >= submissions[index]);
    while (this.retirements.length > 0 && isDone(this.retirements[0])) {
      this.retirements.shift()?.release();
    }
  }

  protected override release(): void {
    for (const queue of this.queues) queue.destroy();
    this.blockViews.dispose();
    for (const { release } of this.retirements.splice(0)) release();
  }
}
