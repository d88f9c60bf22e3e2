import { expect, test } from 'vitest';
import * as t from '../support/index.ts';
import { GpuBuffer, struct, vk, withGpu } from '../support/index.ts';
import { failureOf, gpuWith } from './helpers.ts';

const CACHE_HEADER = 32;
const ADD = `
  layout(binding = 0) buffer Sum { uint sum; };
  layout(push_constant) uniform Push { uint first, second; };
  void main() { atomicAdd(sum, first + second + gl_WorkGroupID.x); }`;

function adder(gpu: t.Gpu, cache?: number) {
  const result = new GpuBuffer(gpu, 4);
  const descriptors = [t.storageBuffer(result)];
  const pipeline = t.computePipeline(gpu, t.glsl('comp', ADD), { descriptors, cache });
  function run(dispatch: (commands: number) => void): number {
    result.bytes.fill(0);
    gpu.run((commands) => {
      pipeline.bind(commands);
      pipeline.push(commands, Uint32Array.of(1, 100));
      dispatch(commands);
    });
    return result.read(Uint32Array)[0];
  }
  return { pipeline, run };
}

const once = (commands: number) => vk.cmdDispatch(commands, 1, 1, 1);

test('each dispatch sees the push constants of its time', () =>
  withGpu((gpu) => {
    const { pipeline, run } = adder(gpu);
    const sum = run((commands) => {
      for (let round = 0; round < 5000; round++) {
        once(commands);
        pipeline.push(commands, Uint32Array.of(round), 4);
      }
    });
    expect(sum).toBe(5000 + 100 + (4998 * 4999) / 2);
  }));

test('a dispatch starts at its base, and an empty one does nothing', () =>
  withGpu((gpu) => {
    const { run } = adder(gpu);
    const zeros = new GpuBuffer(gpu, 12);
    expect(run((commands) => vk.cmdDispatchBase(commands, 1000, 0, 0, 2, 1, 1))).toBe(2203);
    expect(run((commands) => vk.cmdDispatch(commands, 4, 0, 1))).toBe(0);
    expect(run((commands) => vk.cmdDispatchIndirect(commands, zeros.handle, 0))).toBe(0);
  }));

test('conditional rendering skips dispatches, by the value at execution', () => {
  const gpu = gpuWith({
    extensions: ['VK_EXT_conditional_rendering'],
    extensionFeatures: struct(t.VkPhysicalDeviceConditionalRenderingFeaturesEXT),
  });
  const { run } = adder(gpu);
  const predicate = new GpuBuffer(gpu, 4);
  const sumWith = (value: number, flags: number) =>
    run((commands) => {
      vk.cmdFillBuffer(commands, predicate.handle, 0, 4, value);
      t.barrier(commands);
      vk.cmdBeginConditionalRenderingEXT(commands, { buffer: predicate.handle, flags });
      vk.cmdDispatch(commands, 2, 1, 1);
      vk.cmdEndConditionalRenderingEXT(commands);
    });
  const { INVERTED_EXT } = t.VkConditionalRenderingEXT;
  const sums = [
    sumWith(0, 0),
    sumWith(256, 0),
    sumWith(0, INVERTED_EXT),
    sumWith(256, INVERTED_EXT),
  ];
  expect(sums).toEqual([0, 203, 203, 0]);
});

test('a pipeline cache holds code, and drops what is corrupt or from another build', () =>
  withGpu((gpu) => {
    const create = (data?: Uint8Array) => {
      const info = { initialDataSize: data?.length, pInitialData: data };
      return gpu.own(vk.createPipelineCache(gpu.device, info), vk.destroyPipelineCache);
    };
    const dataOf = (cache: number) => vk.getPipelineCacheData(gpu.device, cache);
    const cache = create();
    adder(gpu, cache).run(once);
    const data = dataOf(cache);
    expect(data.length).toBeGreaterThan(CACHE_HEADER);
    expect(dataOf(create(data))).toEqual(data);

    const merged = create();
    vk.mergePipelineCaches(gpu.device, merged, [cache]);
    expect(dataOf(merged)).toEqual(data);

    for (const at of [CACHE_HEADER - 1, data.length - 1]) {
      const damaged = create(data.map((byte, index) => (index === at ? byte ^ 1 : byte)));
      expect(dataOf(damaged).length).toBe(CACHE_HEADER);
      expect(adder(gpu, damaged).run(once)).toBe(101);
    }
  }));

test.each([
  ['compute', (gpu: t.Gpu, cache: number) => adder(gpu, cache).run.bind(null, once)],
  [
    'graphics',
    (gpu: t.Gpu, cache: number) => {
      const targets = t.createTargets(gpu, { depthFormat: t.VkFormat.D24_UNORM_S8_UINT });
      const fragment = 'layout(location = 0) out vec4 color; void main() { color = vec4(1); }';
      const draw = t.prepareDraw(gpu, targets, { fragment, cache });
      return () => gpu.run((commands) => t.render(commands, targets, () => draw(commands)));
    },
  ],
])("a cache holds a %s pipeline's code before its first use", (_, prepare) =>
  withGpu((gpu) => {
    const cache = gpu.own(vk.createPipelineCache(gpu.device, {}), vk.destroyPipelineCache);
    const use = prepare(gpu, cache);
    const before = vk.getPipelineCacheData(gpu.device, cache);
    expect(before.length).toBeGreaterThan(CACHE_HEADER);
    use();
    expect(vk.getPipelineCacheData(gpu.device, cache)).toEqual(before);
  }),
);

test('one pipeline that cannot be made does not stop the next, unless asked', () =>
  withGpu((gpu) => {
    const { layout } = adder(gpu).pipeline;
    const stage = t.createStage(gpu, t.VkShaderStage.COMPUTE, t.glsl('comp', ADD), {});
    const made = (flags: number) => {
      const handles = vk.createComputePipelines(gpu.device, 0, [
        { stage, layout, flags },
        { stage, layout },
      ]);
      return handles.map((handle) => gpu.own(handle, vk.destroyPipeline) !== 0);
    };
    const { FAIL_ON_PIPELINE_COMPILE_REQUIRED: fail, EARLY_RETURN_ON_FAILURE: early } =
      t.VkPipelineCreate;
    expect([made(fail), made(fail | early)]).toEqual([
      [false, true],
      [false, false],
    ]);

    const misnamed = [{ stage: { ...stage, pName: 'missing' }, layout }];
    expect(failureOf(() => vk.createComputePipelines(gpu.device, 0, misnamed))).toBe(
      'ERROR_UNKNOWN',
    );
  }));
