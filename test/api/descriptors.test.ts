import { expect, test } from 'vitest';
import * as t from '../support/index.ts';
import { GpuBuffer, struct, vk, VkDescriptorType, withGpu } from '../support/index.ts';
import { COMPUTE, failureOf, gpuWith, pipelineWithLayout } from './helpers.ts';

const { STORAGE_BUFFER, STORAGE_BUFFER_DYNAMIC, INLINE_UNIFORM_BLOCK } = VkDescriptorType;

type Binding = [number: number, type: VkDescriptorType, count: number];

function setLayout(gpu: t.Gpu, bindings: Binding[], extra = {}): number {
  const pBindings = bindings.map(([binding, descriptorType, descriptorCount]) => ({
    binding,
    descriptorType,
    descriptorCount,
    stageFlags: t.VkShaderStage.COMPUTE,
  }));
  const layout = vk.createDescriptorSetLayout(gpu.device, { pBindings, ...extra });
  return gpu.own(layout, vk.destroyDescriptorSetLayout);
}

const pipelineLayout = (gpu: t.Gpu, pSetLayouts: number[]) =>
  gpu.own(vk.createPipelineLayout(gpu.device, { pSetLayouts }), vk.destroyPipelineLayout);

function createPool(gpu: t.Gpu, descriptorCount = 64): number {
  const types = [STORAGE_BUFFER, STORAGE_BUFFER_DYNAMIC, INLINE_UNIFORM_BLOCK];
  const pool = vk.createDescriptorPool(gpu.device, {
    flags: t.VkDescriptorPoolCreate.FREE_DESCRIPTOR_SET,
    maxSets: 2,
    pPoolSizes: types.map((type) => ({ type, descriptorCount })),
  });
  return gpu.own(pool, vk.destroyDescriptorPool);
}

const allocateSets = (gpu: t.Gpu, pSetLayouts: number[], descriptorPool = createPool(gpu)) =>
  vk.allocateDescriptorSets(gpu.device, { descriptorPool, pSetLayouts });

const whole = ({ handle }: GpuBuffer) => ({ buffer: handle, range: t.WHOLE_SIZE });

function dispatchOnce(gpu: t.Gpu, layouts: number[], sets: number[], shader: string): void {
  const layout = pipelineLayout(gpu, layouts);
  const pipeline = pipelineWithLayout(gpu, layout, shader);
  gpu.run((commands) => {
    vk.cmdBindPipeline(commands, COMPUTE, pipeline);
    vk.cmdBindDescriptorSets(commands, COMPUTE, layout, 0, sets, []);
    vk.cmdDispatch(commands, 1, 1, 1);
  });
}

test('writes and copies run on into the next binding, past empty ones', () =>
  withGpu((gpu) => {
    const layout = setLayout(gpu, [
      [2, STORAGE_BUFFER, 2],
      [1, STORAGE_BUFFER, 0],
      [0, STORAGE_BUFFER, 1],
    ]);
    const [srcSet, dstSet] = allocateSets(gpu, [layout, layout]);
    const buffers = [4, 8, 12].map((size) => new GpuBuffer(gpu, size));
    const write = {
      dstSet: srcSet,
      descriptorType: STORAGE_BUFFER,
      pBufferInfo: buffers.map(whole),
    };
    vk.updateDescriptorSets(gpu.device, [write], [{ srcSet, dstSet, descriptorCount: 3 }]);
    const shader = `
      layout(binding = 0) buffer A { int v[]; } a;
      layout(binding = 2) buffer B { int v[]; } b[2];
      void main() { a.v[0] = a.v.length(); b[0].v[0] = b[0].v.length(); b[1].v[0] = b[1].v.length(); }`;
    dispatchOnce(gpu, [layout], [dstSet], shader);
    expect(buffers.map(({ bytes }) => bytes[0])).toEqual([1, 2, 3]);
  }));

test('a template writes buffers and inline uniform blocks', () =>
  withGpu((gpu) => {
    const layout = setLayout(gpu, [
      [0, INLINE_UNIFORM_BLOCK, 12],
      [1, STORAGE_BUFFER, 1],
    ]);
    const [set] = allocateSets(gpu, [layout]);
    const result = new GpuBuffer(gpu, 8);
    const template = vk.createDescriptorUpdateTemplate(gpu.device, {
      descriptorSetLayout: layout,
      pDescriptorUpdateEntries: [
        { dstBinding: 1, descriptorCount: 1, descriptorType: STORAGE_BUFFER },
        {
          dstArrayElement: 4,
          descriptorCount: 8,
          descriptorType: INLINE_UNIFORM_BLOCK,
          offset: 24,
        },
      ],
    });
    gpu.own(template, vk.destroyDescriptorUpdateTemplate);
    const data = Uint32Array.of(result.handle, result.handle / 2 ** 32, 0, 0, 8, 0, 11, 22);
    vk.updateDescriptorSetWithTemplate(gpu.device, set, template, data);
    const shader = `
      layout(binding = 0) uniform Inline { ivec3 given; };
      layout(binding = 1) buffer Result { ivec2 result; };
      void main() { result = given.yz; }`;
    dispatchOnce(gpu, [layout], [set], shader);
    expect([...result.read(Int32Array)]).toEqual([11, 22]);
  }));

test("a secondary buffer's dynamic offsets reach their sets after its layout is destroyed", () =>
  withGpu((gpu) => {
    const layout = setLayout(gpu, [[0, STORAGE_BUFFER_DYNAMIC, 1]]);
    const sets = allocateSets(gpu, [layout, layout]);
    const buffer = new GpuBuffer(gpu, 1024);
    const descriptor = {
      descriptorType: STORAGE_BUFFER_DYNAMIC,
      pBufferInfo: [{ buffer: buffer.handle, range: 4 }],
    };
    vk.updateDescriptorSets(
      gpu.device,
      sets.map((dstSet) => ({ dstSet, ...descriptor })),
      [],
    );
    const shader = `
      layout(set = 0, binding = 0) buffer A { int a; };
      layout(set = 1, binding = 0) buffer B { int b; };
      void main() { a += 1; b += 10; }`;
    const shortLived = vk.createPipelineLayout(gpu.device, { pSetLayouts: [layout, layout] });
    const pipeline = pipelineWithLayout(gpu, shortLived, shader);
    const secondary = gpu.record((commands) => {
      vk.cmdBindDescriptorSets(commands, COMPUTE, shortLived, 0, sets, [256, 512]);
      vk.cmdBindPipeline(commands, COMPUTE, pipeline);
      vk.cmdDispatch(commands, 1, 1, 1);
      t.barrier(commands);
      vk.cmdBindDescriptorSets(commands, COMPUTE, shortLived, 1, [sets[1]], [768]);
      vk.cmdDispatch(commands, 1, 1, 1);
    }, t.VkCommandBufferLevel.SECONDARY);
    vk.destroyPipelineLayout(gpu.device, shortLived);
    gpu.run((commands) => vk.cmdExecuteCommands(commands, [secondary]));
    expect([0, 256, 512, 768].map((offset) => buffer.bytes[offset])).toEqual([0, 2, 10, 10]);
  }));

test('a push changes only the descriptors that it names, and no earlier dispatch', () => {
  const gpu = gpuWith({
    apiVersion: (1 << 22) | (4 << 12),
    extensions: ['VK_KHR_push_descriptor'],
  });
  const flags = t.VkDescriptorSetLayoutCreate.PUSH_DESCRIPTOR;
  const layout = pipelineLayout(gpu, [setLayout(gpu, [[0, STORAGE_BUFFER, 2]], { flags })]);
  const shader = `
    layout(binding = 0) buffer B { int value; } b[2];
    void main() { b[0].value += 1; b[1].value += 10; }`;
  const pipeline = pipelineWithLayout(gpu, layout, shader);
  const buffers = [0, 1, 2].map(() => new GpuBuffer(gpu, 4));
  gpu.run((commands) => {
    vk.cmdBindPipeline(commands, COMPUTE, pipeline);
    for (const [dstArrayElement, pushed] of [buffers.slice(0, 2), buffers.slice(2)].entries()) {
      const write = {
        dstArrayElement,
        descriptorType: STORAGE_BUFFER,
        pBufferInfo: pushed.map(whole),
      };
      // The pointers that the type does not use may hold anything.
      vk.cmdPushDescriptorSet(commands, COMPUTE, layout, 0, [{ ...write, pImageInfo: 8 }]);
      vk.cmdDispatch(commands, 1, 1, 1);
      t.barrier(commands);
    }
  });
  expect(buffers.map(({ bytes }) => bytes[0])).toEqual([2, 10, 10]);
});

test('a robust read past a buffer gives zero, whatever is recorded after the bound sets', () => {
  const gpu = gpuWith({ robust: true });
  const shader = `
    layout(binding = 0) buffer Values { int values[]; };
    layout(push_constant) uniform Push { int index; };
    void main() { values[0] = values[index]; }`;
  const push = new Int32Array(32).fill(1000);
  expect([...t.compute(shader, [Int32Array.of(5)], { gpu, push })[0]]).toEqual([0]);
});

test('a set in a descriptor buffer is read when the dispatch runs', () => {
  const extensionFeatures = struct(t.VkPhysicalDeviceDescriptorBufferFeaturesEXT);
  const gpu = gpuWith({ extensions: ['VK_EXT_descriptor_buffer'], extensionFeatures });
  const flags = t.VkDescriptorSetLayoutCreate.DESCRIPTOR_BUFFER_EXT;
  const set = setLayout(
    gpu,
    [
      [0, INLINE_UNIFORM_BLOCK, 4],
      [1, STORAGE_BUFFER, 1],
    ],
    { flags },
  );
  const layout = pipelineLayout(gpu, [set]);
  const shader = `
    layout(binding = 0) uniform Inline { int given; };
    layout(binding = 1) buffer Result { int result; };
    void main() { result = given; }`;
  const pipeline = pipelineWithLayout(gpu, layout, shader);
  const [descriptors, result] = [1024, 4].map((size) => new GpuBuffer(gpu, size));
  const start = 256;
  const commandBuffer = gpu.record((commands) => {
    vk.cmdBindPipeline(commands, COMPUTE, pipeline);
    vk.cmdBindDescriptorBuffersEXT(commands, [{ deviceAddress: descriptors.deviceAddress }]);
    vk.cmdSetDescriptorBufferOffsetsEXT(commands, COMPUTE, layout, 0, [0], [start]);
    vk.cmdDispatch(commands, 1, 1, 1);
  });

  const offsetOf = (binding: number) =>
    start + vk.getDescriptorSetLayoutBindingOffsetEXT(gpu.device, set, binding);
  const data = { pStorageBuffer: { deviceAddress: result.deviceAddress, range: 4 } };
  descriptors.bytes[offsetOf(0)] = 42;
  descriptors.bytes.set(
    vk.getDescriptorEXT(gpu.device, { type: STORAGE_BUFFER, data }, 32),
    offsetOf(1),
  );
  vk.queueSubmit(gpu.queue, [{ pCommandBuffers: [commandBuffer] }], 0);
  vk.queueWaitIdle(gpu.queue);
  expect(result.bytes[0]).toBe(42);
});

test('a full pool refuses, and has room again after a free or a reset', () =>
  withGpu((gpu) => {
    const layout = setLayout(gpu, [[0, STORAGE_BUFFER, 1]]);
    const pool = createPool(gpu);
    const allocate = (count: number) => () => allocateSets(gpu, Array(count).fill(layout), pool);
    expect(failureOf(allocate(3))).toBe('ERROR_OUT_OF_POOL_MEMORY');
    const [first] = allocate(2)();
    expect(failureOf(allocate(1))).toBe('ERROR_OUT_OF_POOL_MEMORY');
    vk.freeDescriptorSets(gpu.device, pool, [first, 0]);
    expect(failureOf(allocate(1))).toBe('no error');
    vk.resetDescriptorPool(gpu.device, pool, 0);
    expect(failureOf(allocate(2))).toBe('no error');
  }));

test('a variable binding takes from its pool only the count that was asked for', () =>
  withGpu((gpu) => {
    const pBindingFlags = [t.VkDescriptorBinding.VARIABLE_DESCRIPTOR_COUNT];
    const flags = struct(t.VkDescriptorSetLayoutBindingFlagsCreateInfo, { pBindingFlags });
    const pSetLayouts = [setLayout(gpu, [[0, STORAGE_BUFFER, 100_000]], { pNext: flags })];
    const allocate = (count: number) => () => {
      const pNext = struct(t.VkDescriptorSetVariableDescriptorCountAllocateInfo, {
        pDescriptorCounts: [count],
      });
      vk.allocateDescriptorSets(gpu.device, {
        pNext,
        descriptorPool: createPool(gpu),
        pSetLayouts,
      });
    };
    expect([64, 1000].map((count) => failureOf(allocate(count)))).toEqual([
      'no error',
      'ERROR_OUT_OF_POOL_MEMORY',
    ]);
  }));
