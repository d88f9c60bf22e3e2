// Mistakes that real clients make, and that other drivers let pass.
import { expect, test } from 'vitest';
import { compute, spirvAssembly, VkDescriptorType } from '../support/index.ts';

test('a small overrun of a shared array harms nothing else, as in FFmpeg', () => {
  const shader = `
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Data { int values[]; };
    shared ivec4 cache[64];
    void main() {
      int lane = int(gl_LocalInvocationIndex), value = values[lane];
      for (int side = -1; side <= 1; side++) cache[lane + 64 * side] = ivec4(value);
      barrier();
      values[lane] = cache[63 - lane].x + value;
    }`;
  const [values] = compute(shader, [Int32Array.from({ length: 64 }, (_, lane) => lane)]);
  expect([...values]).toEqual(Array(64).fill(63));
});

test('a null buffer descriptor may be read and written, as by VkFFT', () => {
  const shader = `
    layout(local_size_x = 16) in;
    layout(binding = 0) buffer Data { int values[]; };
    layout(binding = 1) buffer Missing { int missing[]; };
    void main() {
      uint lane = gl_LocalInvocationIndex;
      missing[lane * 1000] = values[lane];
      values[lane] += 1 + missing[lane + 100000];
    }`;
  const descriptorType = VkDescriptorType.STORAGE_BUFFER;
  const descriptors = [{ descriptorType, pBufferInfo: [{ buffer: 0, range: 4 }] }];
  const [values] = compute(shader, [new Int32Array(16).fill(4)], { descriptors });
  expect([...values]).toEqual(Array(16).fill(5));
});

test.each([
  ['as it is', 'OpCopyObject %toUint'],
  ['after a cast', 'OpBitcast %toFloat'],
])('a float is added through a pointer to an integer %s, as by Zink', (_, conversion) => {
  const shader = spirvAssembly(`
    OpCapability Shader
    OpCapability AtomicFloat32AddEXT
    OpExtension "SPV_EXT_shader_atomic_float_add"
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %data
    OpExecutionMode %main LocalSize 12 1 1
    OpDecorate %block Block
    OpMemberDecorate %block 0 Offset 0
    OpDecorate %data DescriptorSet 0
    OpDecorate %data Binding 0
    %void = OpTypeVoid
    %function = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %float = OpTypeFloat 32
    %block = OpTypeStruct %uint
    %toBlock = OpTypePointer StorageBuffer %block
    %toUint = OpTypePointer StorageBuffer %uint
    %toFloat = OpTypePointer StorageBuffer %float
    %zero = OpConstant %uint 0
    %device = OpConstant %uint 1
    %half = OpConstant %float 0.5
    %data = OpVariable %toBlock StorageBuffer
    %main = OpFunction %void None %function
    %entry = OpLabel
    %word = OpAccessChain %toUint %data %zero
    %pointer = ${conversion} %word
    %old = OpAtomicFAddEXT %float %pointer %device %zero %half
    OpReturn
    OpFunctionEnd`);
  expect([...compute(shader, [Float32Array.of(1)])[0]]).toEqual([7]);
});
