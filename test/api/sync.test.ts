import { expect, test } from 'vitest';
import * as t from '../support/index.ts';
import { FOREVER, GpuBuffer, struct, vk, VkResult, withGpu } from '../support/index.ts';
import { failureOf } from './helpers.ts';

const BRIEFLY = 20_000_000n;
const { ALL_COMMANDS } = t.VkPipelineStage;

function createTimeline(device: number, initialValue = 0n): number {
  const semaphoreType = t.VkSemaphoreType.TIMELINE;
  const pNext = struct(t.VkSemaphoreTypeCreateInfo, { semaphoreType, initialValue });
  return vk.createSemaphore(device, { pNext });
}

const createFence = (gpu: t.Gpu, flags = 0) =>
  gpu.own(vk.createFence(gpu.device, { flags }), vk.destroyFence);

test('a wait for fences ends with any, with all, or at the timeout', () =>
  withGpu((gpu) => {
    const fences = [createFence(gpu), createFence(gpu, t.VkFenceCreate.SIGNALED)];
    expect(vk.waitForFences(gpu.device, fences, false, 0n)).toBe(VkResult.SUCCESS);
    expect(vk.waitForFences(gpu.device, fences, true, BRIEFLY)).toBe(VkResult.TIMEOUT);
    vk.queueSubmit(gpu.queue, [], fences[0]);
    expect(vk.waitForFences(gpu.device, fences, true, FOREVER)).toBe(VkResult.SUCCESS);
    vk.resetFences(gpu.device, fences);
    expect(vk.getFenceStatus(gpu.device, fences[1])).toBe(VkResult.NOT_READY);
  }));

test('a submission may wait for a timeline value that is signalled later', () =>
  withGpu((gpu) => {
    // Past 2^53, where a double could not tell the values apart.
    const start = 2n ** 60n;
    const semaphore = gpu.own(createTimeline(gpu.device, start), vk.destroySemaphore);
    const buffer = new GpuBuffer(gpu, 4);
    const commandBuffer = gpu.record((commands) =>
      vk.cmdFillBuffer(commands, buffer.handle, 0, 4, 9),
    );
    const batch = {
      pWaitSemaphoreInfos: [{ semaphore, value: start + 1n }],
      pCommandBufferInfos: [{ commandBuffer }],
      pSignalSemaphoreInfos: [{ semaphore, value: start + 2n }],
    };
    vk.queueSubmit2(gpu.queue, [batch], 0);
    const done = { pSemaphores: [semaphore], pValues: [start + 2n] };
    expect(vk.waitSemaphores(gpu.device, done, BRIEFLY)).toBe(VkResult.TIMEOUT);
    expect(buffer.bytes[0]).toBe(0);
    vk.signalSemaphore(gpu.device, { semaphore, value: start + 1n });
    expect(vk.waitSemaphores(gpu.device, done, FOREVER)).toBe(VkResult.SUCCESS);
    expect(buffer.bytes[0]).toBe(9);
  }));

test('a binary semaphore holds a second queue back each time it is used', () => {
  const pNext = struct(t.VkPhysicalDeviceVulkan12Features, { timelineSemaphore: true });
  const pQueueCreateInfos = [{ pQueuePriorities: [1, 1] }];
  const device = vk.createDevice(t.testGpu().physicalDevice, { pNext, pQueueCreateInfos });
  const [first, second] = [0, 1].map((index) => vk.getDeviceQueue(device, 0, index));
  const [gate, done] = [createTimeline(device), createTimeline(device)];
  const binary = vk.createSemaphore(device, {});
  const submit = (queue: number, wait: number, signal: number, value: bigint) => {
    const batch = {
      pWaitSemaphoreInfos: [{ semaphore: wait, value }],
      pSignalSemaphoreInfos: [{ semaphore: signal, value }],
    };
    vk.queueSubmit2(queue, [batch], 0);
  };
  for (const value of [1n, 2n]) {
    submit(first, gate, binary, value);
    submit(second, binary, done, value);
    const finished = { pSemaphores: [done], pValues: [value] };
    expect(vk.waitSemaphores(device, finished, BRIEFLY)).toBe(VkResult.TIMEOUT);
    vk.signalSemaphore(device, { semaphore: gate, value });
    expect(vk.waitSemaphores(device, finished, FOREVER)).toBe(VkResult.SUCCESS);
  }
  vk.deviceWaitIdle(device);
  for (const semaphore of [gate, done, binary]) vk.destroySemaphore(device, semaphore);
  vk.destroyDevice(device);
});

test('the queue waits for an event that the host sets, and sets one for the host', () =>
  withGpu((gpu) => {
    const [go, done] = [0, 1].map(() => gpu.own(vk.createEvent(gpu.device, {}), vk.destroyEvent));
    const commandBuffer = gpu.record((commands) => {
      vk.cmdWaitEvents(commands, [go], t.VkPipelineStage.HOST, ALL_COMMANDS, [], [], []);
      vk.cmdResetEvent(commands, go, ALL_COMMANDS);
      vk.cmdSetEvent(commands, done, ALL_COMMANDS);
    });
    const fence = createFence(gpu);
    vk.queueSubmit(gpu.queue, [{ pCommandBuffers: [commandBuffer] }], fence);
    expect(vk.waitForFences(gpu.device, [fence], true, BRIEFLY)).toBe(VkResult.TIMEOUT);
    vk.setEvent(gpu.device, go);
    vk.queueWaitIdle(gpu.queue);
    const states = [go, done].map((event) => vk.getEventStatus(gpu.device, event));
    expect(states).toEqual([VkResult.EVENT_RESET, VkResult.EVENT_SET]);
  }));

test('a refused submission leaves its semaphores as they were', () =>
  withGpu((gpu) => {
    const semaphore = gpu.own(vk.createSemaphore(gpu.device, {}), vk.destroySemaphore);
    const secondary = gpu.record(() => {}, t.VkCommandBufferLevel.SECONDARY);
    const signal = { pSignalSemaphores: [semaphore] };
    vk.queueSubmit(gpu.queue, [signal], 0);
    const bad = () => vk.queueSubmit(gpu.queue, [signal, { pCommandBuffers: [secondary] }], 0);
    expect(failureOf(bad)).toBe('ERROR_UNKNOWN');
    const fence = createFence(gpu);
    const wait = { pWaitSemaphores: [semaphore], pWaitDstStageMask: [ALL_COMMANDS] };
    vk.queueSubmit(gpu.queue, [wait], fence);
    expect(vk.waitForFences(gpu.device, [fence], true, 10n ** 10n)).toBe(VkResult.SUCCESS);
  }));
