// What glslang never emits, written as SPIR-V.
import { expect, test } from 'vitest';
import {
  compute,
  type ComputeOptions,
  GpuBuffer,
  spirvAssembly,
  storageBuffer,
  withGpu,
} from '../support/index.ts';

const IDS = Array.from({ length: 16 }, (_, id) => id);

interface Parts {
  capabilities?: string;
  modes?: string;
  decorations?: string;
  globals?: string;
  variables?: string;
}

/** Runs `body`, which turns `%id` into `%result`, over a buffer that holds 100 + its index. */
function run(body: string, parts: Parts = {}, options: ComputeOptions = {}): number[] {
  const code = spirvAssembly(`
    OpCapability Shader
    ${parts.capabilities ?? ''}
    %glsl = OpExtInstImport "GLSL.std.450"
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %index
    OpExecutionMode %main LocalSize 16 1 1
    ${parts.modes ?? ''}
    OpDecorate %index BuiltIn LocalInvocationIndex
    OpDecorate %words ArrayStride 4
    OpDecorate %word_pointer ArrayStride 4
    OpDecorate %block Block
    OpMemberDecorate %block 0 Offset 0
    OpDecorate %data DescriptorSet 0
    OpDecorate %data Binding 0
    ${parts.decorations ?? ''}
    %void = OpTypeVoid
    %signature = OpTypeFunction %void
    %bool = OpTypeBool
    %int = OpTypeInt 32 1
    %float = OpTypeFloat 32
    %words = OpTypeRuntimeArray %int
    %block = OpTypeStruct %words
    %block_pointer = OpTypePointer StorageBuffer %block
    %word_pointer = OpTypePointer StorageBuffer %int
    %index_pointer = OpTypePointer Input %int
    %data = OpVariable %block_pointer StorageBuffer
    %index = OpVariable %index_pointer Input
    ${[0, 1, 2, 3, 16, 32].map((n) => `%c${n} = OpConstant %int ${n}`).join('\n')}
    ${parts.globals ?? ''}
    %main = OpFunction %void None %signature
    %entry = OpLabel
    %id = OpLoad %int %index
    %low = OpBitwiseAnd %int %id %c1
    %odd = OpIEqual %bool %low %c1
    ${body}
    %own = OpAccessChain %word_pointer %data %c0 %id
    OpStore %own %result
    OpReturn
    OpFunctionEnd`);
  const words = Int32Array.from({ length: 64 }, (_, i) => 100 + i);
  return [...compute(code, [words], options)[0].subarray(0, IDS.length)];
}

test('a pointer may be chosen, and stepped, as the shader runs', () => {
  const result = run(
    `%first = OpAccessChain %word_pointer %data %c0 %c16
    %second = OpAccessChain %word_pointer %data %c0 %c32
    %chosen = OpSelect %word_pointer %odd %first %second
    %stepped = OpPtrAccessChain %word_pointer %chosen %id
    %result = OpLoad %int %stepped`,
    { capabilities: 'OpCapability VariablePointers' },
  );
  expect(result).toEqual(IDS.map((id) => 100 + id + (id & 1 ? 16 : 32)));
});

test('a pointer may choose between arrays of buffers', () =>
  withGpu((gpu) => {
    const pair = (...values: number[]) => {
      const each = values.map((value) => storageBuffer(new GpuBuffer(gpu, Int32Array.of(value))));
      return { ...each[0], pBufferInfo: each.map(({ pBufferInfo }) => pBufferInfo![0]) };
    };
    const result = run(
      `%chosen = OpSelect %pair_pointer %odd %left %right
      %word = OpAccessChain %word_pointer %chosen %c1 %c0 %c0
      %result = OpLoad %int %word`,
      {
        capabilities: 'OpCapability VariablePointers',
        decorations: `OpDecorate %left DescriptorSet 0
          OpDecorate %left Binding 1
          OpDecorate %right DescriptorSet 0
          OpDecorate %right Binding 2`,
        globals: `%pair = OpTypeArray %block %c2
          %pair_pointer = OpTypePointer StorageBuffer %pair
          %left = OpVariable %pair_pointer StorageBuffer
          %right = OpVariable %pair_pointer StorageBuffer`,
      },
      { descriptors: [pair(10, 11), pair(20, 21)] },
    );
    expect(result).toEqual(IDS.map((id) => (id & 1 ? 11 : 21)));
  }));

test('a stride on a pointer to workgroup memory without a layout is ignored', () => {
  const result = run(
    `%mine = OpAccessChain %cell %pool %id
    OpStore %mine %id
    OpControlBarrier %c2 %c2 %c0
    %start = OpAccessChain %cell %pool %c0
    %third = OpPtrAccessChain %cell %start %c3
    %result = OpLoad %int %third`,
    {
      capabilities: 'OpCapability VariablePointers',
      decorations: 'OpDecorate %cell ArrayStride 8',
      globals: `%cells = OpTypeArray %int %c16
        %cell = OpTypePointer Workgroup %int
        %pool_pointer = OpTypePointer Workgroup %cells
        %pool = OpVariable %pool_pointer Workgroup`,
    },
  );
  expect(result).toEqual(IDS.map(() => 3));
});

test('two arms may meet before their merge, and what they define there is used after it', () => {
  const result = run(`
    OpSelectionMerge %merge None
    OpBranchConditional %odd %left %right
    %left = OpLabel
    OpBranch %both
    %right = OpLabel
    OpBranch %both
    %both = OpLabel
    %factor = OpPhi %int %c2 %left %c3 %right
    %product = OpIMul %int %id %factor
    OpBranch %merge
    %merge = OpLabel
    %result = OpIAdd %int %product %c1`);
  expect(result).toEqual(IDS.map((id) => id * (id & 1 ? 2 : 3) + 1));
});

test('phis follow a switch that falls through its default', () => {
  const result = run(`
    OpSelectionMerge %merge None
    OpSwitch %id %other 5 %merge 1 %first 2 %last
    %last = OpLabel
    %into_last = OpPhi %int %c32 %entry %more %other
    OpBranch %merge
    %first = OpLabel
    OpBranch %other
    %other = OpLabel
    %into_other = OpPhi %int %c16 %first %id %entry
    %more = OpIAdd %int %into_other %c1
    OpBranch %last
    %merge = OpLabel
    %result = OpPhi %int %c0 %entry %into_last %last`);
  expect(result).toEqual(IDS.map((id) => ({ 1: 17, 2: 32, 5: 0 })[id] ?? id + 1));
});

test('operations on specialization constants are evaluated', () => {
  const globals = `%given = OpSpecConstant %int 1
    %negated = OpSpecConstantOp %int SNegate %given
    %modulo = OpSpecConstantOp %int SMod %negated %c16`;
  const parts = { decorations: 'OpDecorate %given SpecId 0', globals };
  expect(
    run('%result = OpCopyObject %int %modulo', parts, { specialization: Int32Array.of(5) })[0],
  ).toBe(11);
});

test('where zeros keep their sign, the smaller of the two is the negative one', () => {
  const result = run(
    `%x = OpSelect %float %odd %zero %negative_zero
    %y = OpFNegate %float %x
    %least = OpExtInst %float %glsl FMin %x %y
    %result = OpBitcast %int %least`,
    {
      capabilities: `OpCapability SignedZeroInfNanPreserve OpExtension "SPV_KHR_float_controls"`,
      modes: 'OpExecutionMode %main SignedZeroInfNanPreserve 32',
      globals: '%zero = OpConstant %float 0 %negative_zero = OpConstant %float -0x0p+0',
    },
  );
  expect(result).toEqual(IDS.map(() => -(2 ** 31)));
});

test.each([
  ['', 1],
  ['OpDecorate %square NoContraction', 0],
])('a product fuses with a sum unless "%s" forbids it', (decorations, error) => {
  const result = run(
    `%one = OpConvertSToF %float %low
    %x = OpFMul %float %one %scale
    %square = OpFMul %float %x %x
    %error = OpFSub %float %square %rounded
    %result = OpConvertFToS %int %error`,
    {
      decorations,
      globals: '%scale = OpConstant %float 4097 %rounded = OpConstant %float 16785408',
    },
  );
  expect(result[1]).toBe(error);
});
