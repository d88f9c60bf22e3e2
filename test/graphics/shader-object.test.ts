import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import {
  createSet,
  createSetLayout,
  GpuBuffer,
  lastResult,
  openGpu,
  storageBuffer,
  struct,
  vk,
  VkPhysicalDeviceShaderObjectFeaturesEXT,
  VkPipelineBindPoint,
  VkResult,
  VkShaderCodeTypeEXT,
  VkShaderStage,
} from '../support/index.ts';

/** Format version 1: a compute shader that stores its specialization constant, 42. Never regenerate it. */
const STORED = readFileSync(new URL('shader-binary-1.bin', import.meta.url));

const gpu = openGpu({
  extensions: ['VK_EXT_shader_object'],
  extensionFeatures: struct(VkPhysicalDeviceShaderObjectFeaturesEXT, {}),
});
afterAll(() => gpu.destroy());

function load(binary: Uint8Array, pSetLayouts: number[] = []) {
  const codeType = VkShaderCodeTypeEXT.BINARY_EXT;
  const info = { stage: VkShaderStage.COMPUTE, codeType, pName: 'main', pSetLayouts };
  return vk.createShadersEXT(gpu.device, [{ ...info, codeSize: binary.length, pCode: binary }])[0];
}

test('a shader binary of the first format still runs', () => {
  const buffer = new GpuBuffer(gpu, 4);
  const descriptors = [storageBuffer(buffer)];
  const setLayout = createSetLayout(gpu, descriptors);
  const set = createSet(gpu, setLayout, descriptors);
  const layout = gpu.own(
    vk.createPipelineLayout(gpu.device, { pSetLayouts: [setLayout] }),
    vk.destroyPipelineLayout,
  );
  const shader = gpu.own(load(STORED, [setLayout]), vk.destroyShaderEXT);
  gpu.run((commands) => {
    vk.cmdBindShadersEXT(commands, [VkShaderStage.COMPUTE], [shader]);
    vk.cmdBindDescriptorSets(commands, VkPipelineBindPoint.COMPUTE, layout, 0, [set], []);
    vk.cmdDispatch(commands, 1, 1, 1);
  });
  expect([...buffer.read(Uint32Array)]).toEqual([42]);
});

test.each([
  ['cut', STORED.subarray(0, STORED.length - 1)],
  ['changed', STORED.map((byte, index) => (index === 100 ? byte ^ 1 : byte))],
  ['foreign', Uint8Array.of(1, 2, 3, 4)],
])('a %s shader binary is incompatible', (_, binary) => {
  expect(load(binary)).toBe(0);
  expect(lastResult()).toBe(VkResult.INCOMPATIBLE_SHADER_BINARY_EXT);
});

test('every dynamic state has its command, whatever else is enabled', () => {
  const states = ['LineRasterizationModeEXT', 'ColorBlendAdvancedEXT', 'ViewportSwizzleNV'];
  expect(states.filter((name) => !vk.getDeviceProcAddr(gpu.device, `vkCmdSet${name}`))).toEqual([]);
});
