// Acquiring and presenting a swapchain's images.
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkPresentIdKHR,
  VkResult,
  VkSwapchainPresentFenceInfoEXT,
  VkSwapchainPresentModeInfoEXT,
} from '../../abi/generated/vulkan.ts';
import { Submission } from '../../abi/jobs.ts';
import { writeI32, writeU32 } from '../../abi/memory.ts';
import { Queue } from '../device/queue.ts';
import { lookup, lookupOptional } from '../object.ts';
import { Fence } from '../sync/fence.ts';
import { Semaphore } from '../sync/semaphore.ts';
import { waitOnDevice } from '../sync/sync-word.ts';
import { Swapchain } from './swapchain.ts';

interface Acquisition {
  swapchain: number;
  timeout: bigint;
  semaphore: number;
  fence: number;
}

function acquire({ swapchain, timeout, semaphore, fence }: Acquisition, pIndex: number): VkResult {
  const { device, presenter, retired } = lookup(Swapchain, swapchain);
  const signals = [lookupOptional(Semaphore, semaphore), lookupOptional(Fence, fence)];
  if (retired) return VkResult.ERROR_OUT_OF_DATE_KHR;
  let index: number | undefined;
  waitOnDevice(device, () => (index = presenter.tryAcquire()) !== undefined, timeout);
  if (index === undefined) return timeout === 0n ? VkResult.NOT_READY : VkResult.TIMEOUT;
  writeU32(pIndex, index);
  for (const signal of signals) signal?.signalNow();
  return VkResult.SUCCESS;
}

export const presentCommands = {
  vkAcquireNextImageKHR: (_device, swapchain, timeout, semaphore, fence, pImageIndex) =>
    acquire({ swapchain, timeout, semaphore, fence }, pImageIndex),

  vkAcquireNextImage2KHR: (_device, pInfo, pImageIndex) => acquire(pInfo, pImageIndex),

  vkReleaseSwapchainImagesEXT(_device, { swapchain, pImageIndices }) {
    const { presenter } = lookup(Swapchain, swapchain);
    for (const index of pImageIndices) presenter.release(index);
  },

  vkQueuePresentKHR(queueHandle, info) {
    const queue = lookup(Queue, queueHandle);
    queue.device.checkAlive();
    const presenters = info.pSwapchains.map((handle) => lookup(Swapchain, handle).presenter);
    const semaphores = info.pWaitSemaphores.map((handle) => lookup(Semaphore, handle));
    const fenceHandles = info.next(VkSwapchainPresentFenceInfoEXT)?.pFences ?? [];
    const fences = fenceHandles.map((handle) => lookupOptional(Fence, handle));
    const modes = info.next(VkSwapchainPresentModeInfoEXT)?.pPresentModes ?? [];
    const ids = info.next(VkPresentIdKHR)?.pPresentIds ?? [];
    const indices = info.pImageIndices;
    presenters.forEach((presenter, i) => presenter.checkAcquired(indices[i]));

    // The waits and the fences are due even where a swapchain can show nothing more.
    const drawing = new Submission();
    for (const semaphore of semaphores) semaphore.addWait(drawing);
    const failures = presenters.map(({ failure }) => failure);
    presenters.forEach((presenter, i) => {
      presenter.mode = modes[i] ?? presenter.mode;
      presenter.present(indices[i], drawing, ids[i]);
      if (info.pResults) writeI32(info.pResults + i * 4, failures[i]?.result ?? VkResult.SUCCESS);
    });
    for (const fence of fences) fence?.addSignal(drawing);
    queue.submit(drawing);
    waitOnDevice(queue.device, () => presenters.every((presenter) => presenter.mayReturn));
    const lost = failures.find((failure) => failure?.result === VkResult.ERROR_SURFACE_LOST_KHR);
    const failure = lost ?? failures.find(Boolean);
    if (failure) throw failure;
  },

  vkWaitForPresentKHR(_device, swapchain, presentId, timeout) {
    const { device, presenter } = lookup(Swapchain, swapchain);
    return waitOnDevice(device, () => presenter.hasShown(presentId), timeout);
  },
} satisfies Commands;
