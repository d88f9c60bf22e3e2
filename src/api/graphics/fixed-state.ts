// Reads the state that a pipeline fixes. A member whose state is dynamic is never touched, since it may be garbage.
import {
  VkDynamicState as Dynamic,
  type VkGraphicsPipelineCreateInfo,
  VkLineRasterizationMode,
  VkPipelineColorWriteCreateInfoEXT,
  VkPipelineRasterizationDepthClipStateCreateInfoEXT,
  VkPipelineRasterizationLineStateCreateInfo,
  VkPipelineRasterizationProvokingVertexStateCreateInfoEXT,
  VkPipelineVertexInputDivisorStateCreateInfo,
  VkPipelineViewportDepthClipControlCreateInfoEXT,
  VkPipelineRasterizationStateStreamCreateInfoEXT,
  VkPipelineTessellationDomainOriginStateCreateInfo,
  VkProvokingVertexModeEXT,
  VkTessellationDomainOrigin,
  type VkStencilOpState,
} from '../../abi/generated/vulkan.ts';
import type { DrawState, PerFace } from '../../queue/graphics/draw-state.ts';
import {
  attributesOf,
  blendEquationsOf,
  stencilFaceOf,
  stridesOf,
  viewportOf,
} from './state-values.ts';
import { rectangleOf } from './subpass.ts';

type Info = VkGraphicsPipelineCreateInfo;
export type StateMember = Extract<keyof Info, `p${string}State`>;

/** For each field: how to read it from a state structure, then the dynamic states that replace it. */
type Readers<Source> = {
  [Name in keyof DrawState]?: [read: (source: Source) => DrawState[Name], ...dynamic: Dynamic[]];
};

function perFace<T>(read: (face: VkStencilOpState) => T) {
  return ({ front, back }: PerFace<VkStencilOpState>): PerFace<T> => ({
    front: read(front),
    back: read(back),
  });
}

const READERS: { [Member in StateMember]?: Readers<NonNullable<Info[Member]>> } = {
  pVertexInputState: {
    attributes: [
      (input) =>
        attributesOf(
          input.pVertexAttributeDescriptions,
          input.pVertexBindingDescriptions,
          input.next(VkPipelineVertexInputDivisorStateCreateInfo)?.pVertexBindingDivisors ?? [],
        ),
      Dynamic.VERTEX_INPUT_EXT,
    ],
    strides: [
      (input) => stridesOf(input.pVertexBindingDescriptions),
      Dynamic.VERTEX_INPUT_EXT,
      Dynamic.VERTEX_INPUT_BINDING_STRIDE,
    ],
  },
  pInputAssemblyState: {
    topology: [(assembly) => assembly.topology, Dynamic.PRIMITIVE_TOPOLOGY],
    primitiveRestart: [
      (assembly) => assembly.primitiveRestartEnable,
      Dynamic.PRIMITIVE_RESTART_ENABLE,
    ],
  },
  pTessellationState: {
    patchSize: [(state) => state.patchControlPoints, Dynamic.PATCH_CONTROL_POINTS_EXT],
    lowerLeftDomain: [
      (state) =>
        state.next(VkPipelineTessellationDomainOriginStateCreateInfo)?.domainOrigin ===
        VkTessellationDomainOrigin.LOWER_LEFT,
      Dynamic.TESSELLATION_DOMAIN_ORIGIN_EXT,
    ],
  },
  pViewportState: {
    viewports: [
      (state) => state.pViewports.map(viewportOf),
      Dynamic.VIEWPORT,
      Dynamic.VIEWPORT_WITH_COUNT,
    ],
    viewportCount: [(state) => state.viewportCount, Dynamic.VIEWPORT_WITH_COUNT],
    scissors: [
      (state) => state.pScissors.map(rectangleOf),
      Dynamic.SCISSOR,
      Dynamic.SCISSOR_WITH_COUNT,
    ],
    negativeDepth: [
      (state) =>
        state.next(VkPipelineViewportDepthClipControlCreateInfoEXT)?.negativeOneToOne ?? false,
      Dynamic.DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT,
    ],
  },
  pRasterizationState: {
    rasterizerDiscard: [
      (raster) => raster.rasterizerDiscardEnable,
      Dynamic.RASTERIZER_DISCARD_ENABLE,
    ],
    rasterizationStream: [
      (raster) =>
        raster.next(VkPipelineRasterizationStateStreamCreateInfoEXT)?.rasterizationStream ?? 0,
      Dynamic.RASTERIZATION_STREAM_EXT,
    ],
    polygonMode: [(raster) => raster.polygonMode, Dynamic.POLYGON_MODE_EXT],
    cullMode: [(raster) => raster.cullMode, Dynamic.CULL_MODE],
    frontFace: [(raster) => raster.frontFace, Dynamic.FRONT_FACE],
    lineWidth: [(raster) => raster.lineWidth, Dynamic.LINE_WIDTH],
    depthClamp: [(raster) => raster.depthClampEnable, Dynamic.DEPTH_CLAMP_ENABLE_EXT],
    depthBiasEnable: [(raster) => raster.depthBiasEnable, Dynamic.DEPTH_BIAS_ENABLE],
    depthBias: [
      (raster) => ({
        constant: raster.depthBiasConstantFactor,
        slope: raster.depthBiasSlopeFactor,
        clamp: raster.depthBiasClamp,
      }),
      Dynamic.DEPTH_BIAS,
    ],
    depthClip: [
      (raster) =>
        raster.next(VkPipelineRasterizationDepthClipStateCreateInfoEXT)?.depthClipEnable ?? null,
      Dynamic.DEPTH_CLIP_ENABLE_EXT,
    ],
    lineMode: [
      (raster) =>
        raster.next(VkPipelineRasterizationLineStateCreateInfo)?.lineRasterizationMode ??
        VkLineRasterizationMode.DEFAULT,
      Dynamic.LINE_RASTERIZATION_MODE_EXT,
    ],
    provokingLast: [
      (raster) =>
        raster.next(VkPipelineRasterizationProvokingVertexStateCreateInfoEXT)
          ?.provokingVertexMode === VkProvokingVertexModeEXT.LAST_VERTEX_EXT,
      Dynamic.PROVOKING_VERTEX_MODE_EXT,
    ],
  },
  pMultisampleState: {
    samples: [(state) => state.rasterizationSamples, Dynamic.RASTERIZATION_SAMPLES_EXT],
    sampleMask: [(state) => state.pSampleMask[0] ?? -1, Dynamic.SAMPLE_MASK_EXT],
    minSampleShading: [(state) => (state.sampleShadingEnable ? state.minSampleShading : 0)],
    alphaToCoverage: [(state) => state.alphaToCoverageEnable, Dynamic.ALPHA_TO_COVERAGE_ENABLE_EXT],
    alphaToOne: [(state) => state.alphaToOneEnable, Dynamic.ALPHA_TO_ONE_ENABLE_EXT],
  },
  pDepthStencilState: {
    depthTest: [(state) => state.depthTestEnable, Dynamic.DEPTH_TEST_ENABLE],
    depthWrite: [(state) => state.depthWriteEnable, Dynamic.DEPTH_WRITE_ENABLE],
    depthCompare: [(state) => state.depthCompareOp, Dynamic.DEPTH_COMPARE_OP],
    depthBoundsTest: [(state) => state.depthBoundsTestEnable, Dynamic.DEPTH_BOUNDS_TEST_ENABLE],
    depthBounds: [(state) => [state.minDepthBounds, state.maxDepthBounds], Dynamic.DEPTH_BOUNDS],
    stencilTest: [(state) => state.stencilTestEnable, Dynamic.STENCIL_TEST_ENABLE],
    stencilOps: [perFace(stencilFaceOf), Dynamic.STENCIL_OP],
    stencilCompareMask: [perFace((face) => face.compareMask), Dynamic.STENCIL_COMPARE_MASK],
    stencilWriteMask: [perFace((face) => face.writeMask), Dynamic.STENCIL_WRITE_MASK],
    stencilReference: [perFace((face) => face.reference), Dynamic.STENCIL_REFERENCE],
  },
  pColorBlendState: {
    logicOpEnable: [(state) => state.logicOpEnable, Dynamic.LOGIC_OP_ENABLE_EXT],
    logicOp: [(state) => state.logicOp, Dynamic.LOGIC_OP_EXT],
    blendConstants: [(state) => [...state.blendConstants], Dynamic.BLEND_CONSTANTS],
    blendEnables: [
      (state) => state.pAttachments.map((each) => each.blendEnable),
      Dynamic.COLOR_BLEND_ENABLE_EXT,
    ],
    blendEquations: [
      (state) => state.pAttachments.map(blendEquationsOf),
      Dynamic.COLOR_BLEND_EQUATION_EXT,
    ],
    writeMasks: [
      (state) => state.pAttachments.map((each) => each.colorWriteMask),
      Dynamic.COLOR_WRITE_MASK_EXT,
    ],
    writeEnables: [
      (state) => state.next(VkPipelineColorWriteCreateInfoEXT)?.pColorWriteEnables ?? [],
      Dynamic.COLOR_WRITE_ENABLE_EXT,
    ],
  },
};

/** The fields that one of the create info's state structures fixes. */
export function readFixedState(info: Info, member: StateMember): Partial<DrawState> {
  const source = info[member];
  if (!source) return {};
  const dynamic = info.pDynamicState?.pDynamicStates ?? [];
  const readers = READERS[member] as Record<string, [(source: unknown) => unknown, ...Dynamic[]]>;
  const fixed: Record<string, unknown> = {};
  for (const name in readers) {
    const reader = readers[name];
    if (!dynamic.some((state) => reader.includes(state))) fixed[name] = reader[0](source);
  }
  return fixed;
}
