// Runs a correct shader, one that prints and one with a fault of each kind, for their reports.
import {
  compute,
  glsl,
  Image,
  spirvAssembly,
  storageImage,
  testGpu,
  VkImageUsage,
} from '../../support/index.ts';
import { HISTOGRAM, kernel, MATRIX_PRODUCT } from './kernels.ts';

const PRINTING = kernel(
  8,
  '#extension GL_EXT_debug_printf : require',
  `if (id % 4 == 1) debugPrintfEXT("id %02d: %.1v2f, %lx\\n", id, vec2(id, -0.25), uint64_t(id) << 32);`,
);

const FAULTY = kernel(
  16,
  'layout(binding = 1, rgba8) uniform image2D picture; shared int pool[12];',
  `int own[9];
  for (int i = 0; i < 9; i++) own[i] = i;
  pool[id] = own[id];
  imageStore(picture, ivec2(id, 1), vec4(0));
  data[id] = 7;`,
);

const WITH_LINES = spirvAssembly(`
  OpCapability Shader
  OpMemoryModel Logical GLSL450
  OpEntryPoint GLCompute %main "main"
  OpExecutionMode %main LocalSize 1 1 1
  %file = OpString "far.comp"
  OpDecorate %block Block
  OpMemberDecorate %block 0 Offset 400
  OpDecorate %data DescriptorSet 0
  OpDecorate %data Binding 0
  %void = OpTypeVoid
  %signature = OpTypeFunction %void
  %int = OpTypeInt 32 1
  %block = OpTypeStruct %int
  %pointer = OpTypePointer StorageBuffer %block
  %data = OpVariable %pointer StorageBuffer
  %main = OpFunction %void None %signature
  %entry = OpLabel
  OpLine %file 42 1
  %value = OpLoad %block %data
  OpReturn
  OpFunctionEnd`);

const floats = () => new Float32Array(64);
compute(MATRIX_PRODUCT, [floats(), floats(), floats()]);
compute(HISTOGRAM, [new Int32Array(64), new Int32Array(20)]);
compute(PRINTING, [new Int32Array(1)]);
if (process.env.SCORIA_CHECK) {
  const picture = new Image(testGpu(), { width: 13, height: 2, usage: VkImageUsage.STORAGE });
  const options = { descriptors: [storageImage(picture)] };
  console.log(compute(glsl('comp', FAULTY), [new Int32Array(10)], options)[0].join(''));
  compute(WITH_LINES, [new Int32Array(1)]);
}
