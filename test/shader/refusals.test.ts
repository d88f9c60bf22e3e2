import { expect, test } from 'vitest';
import { loadShader } from '../../src/shader/load.ts';
import { spirvAssembly } from '../support/shaders.ts';
import { corpus, tryMutant } from './support/fuzz.ts';

const repeat = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');

function module(body: string, globals = '', functions = ''): Uint32Array {
  return spirvAssembly(`
    OpCapability Shader
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main"
    OpExecutionMode %main LocalSize 1 1 1
    %void = OpTypeVoid
    %signature = OpTypeFunction %void
    %bool = OpTypeBool
    %int = OpTypeInt 32 1
    %float = OpTypeFloat 32
    %yes = OpConstantTrue %bool
    %one = OpConstant %int 1
    ${globals}
    %main = OpFunction %void None %signature
    %entry = OpLabel
    ${body}
    OpReturn
    OpFunctionEnd
    ${functions}`);
}

const load = (words: Uint32Array) => () =>
  loadShader({ words, entryPoint: 'main', stage: 'compute' });
const withWord = (index: number, word: number) =>
  module('').map((old, i) => (i === index ? word : old));

/** Each function calls the next one twice. */
const doubling = (i: number) => `
  %f${i} = OpFunction %void None %signature
  %l${i} = OpLabel
  ${i < 40 ? repeat(2, (n) => `%c${i}_${n} = OpFunctionCall %void %f${i + 1}`) : ''}
  OpReturn
  OpFunctionEnd`;

const nested = (depth: number) =>
  repeat(
    depth,
    (i) => `OpSelectionMerge %m${i} None OpBranchConditional %yes %t${i} %m${i} %t${i} = OpLabel `,
  ) + repeat(depth, (i) => `OpBranch %m${depth - 1 - i} %m${depth - 1 - i} = OpLabel`);

test.each<[string, () => Uint32Array, RegExp]>([
  ['no header', () => Uint32Array.of(1, 2, 3), /SPIR-V header/],
  ['a newer version', () => withWord(1, 0x10700), /SPIR-V 1\.7 is not supported/],
  ['a huge id bound', () => withWord(3, 2 ** 30), /limit on id bound/],
  ['a cut instruction', () => module('').subarray(0, 9), /^OpMemoryModel at word 7: .*ends inside/],
  ['a cut function', () => module('').slice(0, -1), /^OpFunction at .*ends inside the function/],
  ['an unknown id', () => module('%x = OpIAdd %int %one %missing'), /^OpIAdd at .*not defined/],
  ['a wrong type', () => module('%x = OpUDiv %bool %yes %yes'), /^OpUDiv at .*wrong type/],
  [
    'an unsupported instruction',
    () => module('%x = OpImageSparseTexelsResident %bool %one'),
    /^OpImageSparseTexelsResident at word \d+: it is not supported/,
  ],
  ['another stage’s instruction', () => module('OpDemoteToHelperInvocation'), /only a fragment/],
  ['recursion', () => module('%x = OpFunctionCall %void %main'), /^OpFunctionCall .*recursive/],
  [
    'a type that holds itself',
    () => module('%x = OpUndef %loop', '%loop = OpTypeStruct %loop'),
    /^OpTypeStruct .*nesting depth/,
  ],
  [
    'a huge value',
    () => module('%x = OpUndef %big', '%n = OpConstant %int 1000000000 %big = OpTypeArray %int %n'),
    /limit on scalars in a value/,
  ],
  [
    'calls that multiply',
    () => module('%x = OpFunctionCall %void %f0', '', repeat(41, doubling)),
    /limit on instructions after inlining/,
  ],
  ['deep nesting', () => module(nested(1000)), /limit on nesting depth/],
  [
    'a loop with no merge',
    () => module('OpBranch %again %again = OpLabel OpBranch %again %after = OpLabel'),
    /^OpBranch .*without a loop/,
  ],
])('a module with %s is refused', (_name, words, message) => {
  expect(load(words())).toThrow(message);
});

test('nesting far beyond real shaders is accepted', () => {
  expect(load(module(nested(300)))().info.workgroupSize).toEqual([1, 1, 1]);
});

test('an entry point of another name or stage is not found', () => {
  const words = module('');
  expect(() => loadShader({ words, entryPoint: 'other', stage: 'compute' })).toThrow(/"other"/);
  expect(() => loadShader({ words, entryPoint: 'main', stage: 'vertex' })).toThrow(/no vertex/);
});

test('a mutated shader is refused, or becomes valid code', () => {
  const shaders = corpus();
  const outcomes = Array.from({ length: 400 }, (_, seed) => tryMutant(shaders, seed));
  expect(new Set(outcomes)).toEqual(new Set([true, false]));
});
