import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkResult,
  type VkSubmitInfo,
  VkTimelineSemaphoreSubmitInfo,
} from '../../abi/generated/vulkan.ts';
import { Submission } from '../../abi/jobs.ts';
import { trace } from '../../abi/trace.ts';
import { Device } from '../device/device.ts';
import { Queue } from '../device/queue.ts';
import { lookup, lookupOptional } from '../object.ts';
import { CommandBuffer } from '../recording/command-buffer.ts';
import { Fence } from './fence.ts';
import { Semaphore } from './semaphore.ts';
import { waitOnDevice } from './sync-word.ts';
import { runTraced } from './traced-work.ts';

interface SemaphoreUse {
  readonly semaphore: number;
  readonly value?: bigint;
}

/** The parts of a VkSubmitInfo2 that matter. */
interface Batch {
  readonly pWaitSemaphoreInfos: readonly SemaphoreUse[];
  readonly pCommandBufferInfos: readonly { commandBuffer: number }[];
  readonly pSignalSemaphoreInfos: readonly SemaphoreUse[];
}

function upgrade(info: VkSubmitInfo): Batch {
  const timeline = info.next(VkTimelineSemaphoreSubmitInfo);
  const pair = (semaphores: number[], values: bigint[] = []): SemaphoreUse[] =>
    semaphores.map((semaphore, index) => ({ semaphore, value: values[index] }));
  return {
    pWaitSemaphoreInfos: pair(info.pWaitSemaphores, timeline?.pWaitSemaphoreValues),
    pCommandBufferInfos: info.pCommandBuffers.map((commandBuffer) => ({ commandBuffer })),
    pSignalSemaphoreInfos: pair(info.pSignalSemaphores, timeline?.pSignalSemaphoreValues),
  };
}

function resolveSemaphores(uses: readonly SemaphoreUse[]): [Semaphore, bigint | undefined][] {
  return uses.map(({ semaphore, value }) => [lookup(Semaphore, semaphore), value]);
}

function submit(queueHandle: number, batches: readonly Batch[], fenceHandle: number): void {
  const queue = lookup(Queue, queueHandle);
  queue.device.checkAlive();
  // Every handle is checked first, so that a refused submission changes no semaphore.
  const fence = lookupOptional(Fence, fenceHandle);
  const resolved = batches.map((batch) => ({
    waits: resolveSemaphores(batch.pWaitSemaphoreInfos),
    work: batch.pCommandBufferInfos.map((info) => lookup(CommandBuffer, info.commandBuffer).work()),
    signals: resolveSemaphores(batch.pSignalSemaphoreInfos),
  }));
  const { blockViews } = queue.device;
  const submission = new Submission();
  for (const { waits, work, signals } of resolved) {
    for (const [semaphore, value] of waits) semaphore.addWait(submission, value);
    for (const encoder of work) {
      if (trace) runTraced(submission, queue, encoder);
      else submission.run(encoder.jobs, encoder.jobCount);
      if (blockViews.exist) submission.callback(blockViews.callback);
    }
    for (const [semaphore, value] of signals) semaphore.addSignal(submission, value);
  }
  fence?.addSignal(submission);
  queue.submit(submission);
}

function waitIdle(device: Device, queues: readonly Queue[]): VkResult {
  const targets = queues.map((queue) => queue.submitted);
  return waitOnDevice(device, () => queues.every((queue, i) => queue.completed >= targets[i]));
}

export const submitCommands = {
  vkQueueSubmit: (queue, _count, pSubmits, fence) => submit(queue, pSubmits.map(upgrade), fence),

  vkQueueSubmit2: (queue, _count, pSubmits, fence) => submit(queue, pSubmits, fence),

  vkQueueBindSparse() {
    throw new VulkanError(VkResult.ERROR_FEATURE_NOT_PRESENT, 'no queue supports sparse binding');
  },

  vkQueueWaitIdle(handle) {
    const queue = lookup(Queue, handle);
    return waitIdle(queue.device, [queue]);
  },

  vkDeviceWaitIdle(handle) {
    const device = lookup(Device, handle);
    return waitIdle(device, device.queues);
  },
} satisfies Commands;
