// The order and the asynchrony of submitted work.
import { expect, test } from 'vitest';
import {
  barrier,
  computePipeline,
  draw,
  FOREVER,
  glsl,
  GpuBuffer,
  storageBuffer,
  struct,
  vk,
  VkCommandBufferLevel,
  VkPipelineStage,
  VkQueryControl,
  VkQueryResult,
  VkQueryType,
  VkResult,
  VkSemaphoreType,
  VkSemaphoreTypeCreateInfo,
  VkTimelineSemaphoreSubmitInfo,
  withGpu,
  type Gpu,
} from '../support/index.ts';
import { colored } from './scenes/scene.ts';

const { ALL_COMMANDS } = VkPipelineStage;
const MILLISECOND = 1_000_000n;

const createFence = (gpu: Gpu) => gpu.own(vk.createFence(gpu.device, {}), vk.destroyFence);

function createSemaphore(gpu: Gpu, semaphoreType: VkSemaphoreType): number {
  const pNext = struct(VkSemaphoreTypeCreateInfo, { semaphoreType });
  return gpu.own(vk.createSemaphore(gpu.device, { pNext }), vk.destroySemaphore);
}

/** A number to which recordings append decimal digits, so that it shows their order. */
function digitLog(gpu: Gpu) {
  const shader = `
    layout(binding = 0) buffer Log { uint digits; };
    layout(push_constant) uniform Push { uint digit; };
    void main() { digits = digits * 10 + digit; }`;
  const log = new GpuBuffer(gpu, 4);
  const descriptors = [storageBuffer(log)];
  const pipeline = computePipeline(gpu, glsl('comp', shader), { descriptors });
  return {
    read: () => log.read(Uint32Array)[0],
    append: (digit: number) => (commands: number) => {
      pipeline.bind(commands);
      pipeline.push(commands, Uint32Array.of(digit));
      vk.cmdDispatch(commands, 1, 1, 1);
      barrier(commands);
    },
  };
}

function queryResults(gpu: Gpu, pool: number, count: number): bigint[] {
  const flags = VkQueryResult._64 | VkQueryResult.WAIT;
  const bytes = vk.getQueryPoolResults(gpu.device, pool, 0, count, 8 * count, 8, flags);
  return [...new BigUint64Array(bytes.buffer)];
}

function createQueries(gpu: Gpu, queryType: VkQueryType, queryCount: number): number {
  const pool = vk.createQueryPool(gpu.device, { queryType, queryCount });
  vk.resetQueryPool(gpu.device, pool, 0, queryCount);
  return gpu.own(pool, vk.destroyQueryPool);
}

test('a fence times out until its submission ends, and can be reset', () =>
  withGpu((gpu) => {
    const [fence, idle] = [createFence(gpu), createFence(gpu)];
    expect(vk.waitForFences(gpu.device, [fence], true, MILLISECOND)).toBe(VkResult.TIMEOUT);
    vk.queueSubmit(gpu.queue, [], fence);
    expect(vk.waitForFences(gpu.device, [idle, fence], false, FOREVER)).toBe(VkResult.SUCCESS);
    expect(vk.waitForFences(gpu.device, [idle, fence], true, 0n)).toBe(VkResult.TIMEOUT);
    expect(vk.getFenceStatus(gpu.device, fence)).toBe(VkResult.SUCCESS);
    vk.resetFences(gpu.device, [fence]);
    expect(vk.getFenceStatus(gpu.device, fence)).toBe(VkResult.NOT_READY);
  }));

test('a submission returns at once, and waits for a timeline value from the host', () =>
  withGpu((gpu) => {
    const log = digitLog(gpu);
    const timeline = createSemaphore(gpu, VkSemaphoreType.TIMELINE);
    const [go, done] = [2n ** 40n, 2n ** 40n + 1n];
    const values = { pWaitSemaphoreValues: [go], pSignalSemaphoreValues: [done] };
    const submission = {
      pNext: struct(VkTimelineSemaphoreSubmitInfo, values),
      pWaitSemaphores: [timeline],
      pWaitDstStageMask: [ALL_COMMANDS],
      pCommandBuffers: [gpu.record(log.append(7))],
      pSignalSemaphores: [timeline],
    };
    const waitUntilDone = (timeout: bigint) =>
      vk.waitSemaphores(gpu.device, { pSemaphores: [timeline], pValues: [done] }, timeout);

    vk.queueSubmit(gpu.queue, [submission], 0);
    vk.signalSemaphore(gpu.device, { semaphore: timeline, value: go - 1n });
    expect([waitUntilDone(30n * MILLISECOND), log.read()]).toEqual([VkResult.TIMEOUT, 0]);
    vk.signalSemaphore(gpu.device, { semaphore: timeline, value: go });
    expect([waitUntilDone(FOREVER), log.read()]).toEqual([VkResult.SUCCESS, 7]);
    expect(vk.getSemaphoreCounterValue(gpu.device, timeline)).toBe(done);
    vk.queueWaitIdle(gpu.queue);
  }));

test('a binary semaphore chains submissions, again and again', () =>
  withGpu((gpu) => {
    const log = digitLog(gpu);
    const semaphores = [createSemaphore(gpu, VkSemaphoreType.BINARY)];
    const first = { pCommandBuffers: [gpu.record(log.append(1))], pSignalSemaphores: semaphores };
    const second = {
      pWaitSemaphores: semaphores,
      pWaitDstStageMask: [ALL_COMMANDS],
      pCommandBuffers: [gpu.record(log.append(2))],
    };
    for (let round = 0; round < 3; round++) {
      vk.queueSubmit(gpu.queue, [first, second], 0);
      vk.queueWaitIdle(gpu.queue);
    }
    expect(log.read()).toBe(121212);
  }));

test('secondary command buffers run in their place', () =>
  withGpu((gpu) => {
    const log = digitLog(gpu);
    const secondary = (digit: number) =>
      gpu.record(log.append(digit), VkCommandBufferLevel.SECONDARY);
    const secondaries = [secondary(2), secondary(3)];
    gpu.run((commands) => {
      log.append(1)(commands);
      vk.cmdExecuteCommands(commands, secondaries);
      log.append(4)(commands);
    });
    expect(log.read()).toBe(1234);
  }));

test('the queue sets an event that the host sees', () =>
  withGpu((gpu) => {
    const event = gpu.own(vk.createEvent(gpu.device, {}), vk.destroyEvent);
    expect(vk.getEventStatus(gpu.device, event)).toBe(VkResult.EVENT_RESET);
    gpu.run((commands) => {
      vk.cmdSetEvent(commands, event, ALL_COMMANDS);
      vk.cmdWaitEvents(commands, [event], ALL_COMMANDS, ALL_COMMANDS, [], [], []);
    });
    expect(vk.getEventStatus(gpu.device, event)).toBe(VkResult.EVENT_SET);
  }));

test('an update keeps the bytes that it was recorded with, and a copy follows it', () =>
  withGpu((gpu) => {
    const { handle, bytes } = new GpuBuffer(gpu, 12);
    gpu.run((commands) => {
      vk.cmdUpdateBuffer(commands, handle, 4, Uint8Array.of(1, 2, 3, 4));
      barrier(commands);
      vk.cmdCopyBuffer(commands, handle, handle, [
        { srcOffset: 5, dstOffset: 0, size: 3 },
        { srcOffset: 4, dstOffset: 11, size: 1 },
      ]);
    });
    expect([...bytes]).toEqual([2, 3, 4, 0, 1, 2, 3, 4, 0, 0, 0, 1]);
  }));

test('timestamps advance across a dispatch', () =>
  withGpu((gpu) => {
    const log = digitLog(gpu);
    const pool = createQueries(gpu, VkQueryType.TIMESTAMP, 2);
    gpu.run((commands) => {
      vk.cmdWriteTimestamp(commands, ALL_COMMANDS, pool, 0);
      log.append(1)(commands);
      vk.cmdWriteTimestamp(commands, ALL_COMMANDS, pool, 1);
    });
    const [before, after] = queryResults(gpu, pool, 2);
    expect(after).toBeGreaterThan(before);
  }));

test('two triangles that share an edge cover each pixel once', () =>
  withGpu((gpu) => {
    const pool = createQueries(gpu, VkQueryType.OCCLUSION, 1);
    const corners = [
      [-1, -1],
      [1, -1],
      [-1, 1],
      [-1, 1],
      [1, -1],
      [1, 1],
    ];
    const vertices = corners.map((corner) => [...corner, 0, 1, 1, 1, 1, 1]);
    const record = (commands: number) => {
      vk.cmdBeginQuery(commands, pool, 0, VkQueryControl.PRECISE);
      vk.cmdDraw(commands, 6, 1, 0, 0);
      vk.cmdEndQuery(commands, pool, 0);
    };
    draw(colored(vertices, { record }), { width: 150, height: 150 });
    expect(queryResults(gpu, pool, 1)).toEqual([150n * 150n]);
  }));
