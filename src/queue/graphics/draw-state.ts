// All the state of a draw, whether a pipeline fixed it or a command set it.
import {
  VkCompareOp,
  VkLineRasterizationMode,
  VkLogicOp,
  VkPolygonMode,
  VkPrimitiveTopology,
  VkStencilOp,
} from '../../abi/generated/vulkan.ts';
import type { ColorTarget, StencilFace, VertexAttribute } from '../../kernels/graphics/state.ts';

export interface Viewport {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly minDepth: number;
  readonly maxDepth: number;
}

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export type PerFace<T> = { readonly front: T; readonly back: T };

/** The state that routines are specialised on. */
export interface CodeState {
  attributes: readonly VertexAttribute[];
  topology: VkPrimitiveTopology;
  primitiveRestart: boolean;
  patchSize: number;
  lowerLeftDomain: boolean;
  rasterizationStream: number;
  rasterizerDiscard: boolean;
  polygonMode: VkPolygonMode;
  lineMode: VkLineRasterizationMode;
  provokingLast: boolean;
  depthClamp: boolean;
  /** Null when it is simply the opposite of `depthClamp`. */
  depthClip: boolean | null;
  negativeDepth: boolean;
  depthBiasEnable: boolean;
  samples: number;
  sampleMask: number;
  /** Zero without sample shading. */
  minSampleShading: number;
  alphaToCoverage: boolean;
  alphaToOne: boolean;
  depthTest: boolean;
  depthWrite: boolean;
  depthCompare: VkCompareOp;
  /** Whether the fragment shader may sample the depth or stencil attachment. */
  depthFeedback: boolean;
  depthBoundsTest: boolean;
  stencilTest: boolean;
  stencilOps: PerFace<StencilFace>;
  logicOpEnable: boolean;
  logicOp: VkLogicOp;
  /** The rest go by colour attachment. */
  blendEnables: readonly boolean[];
  blendEquations: readonly ColorTarget['blend'][];
  writeMasks: readonly number[];
  writeEnables: readonly boolean[];
}

/** The state that routines read as they run. */
export interface ValueState {
  strides: readonly number[];
  viewports: readonly Viewport[];
  viewportCount: number;
  scissors: readonly Rectangle[];
  cullMode: number;
  frontFace: number;
  lineWidth: number;
  depthBias: { readonly constant: number; readonly slope: number; readonly clamp: number };
  depthBounds: readonly number[];
  blendConstants: readonly number[];
  stencilCompareMask: PerFace<number>;
  stencilWriteMask: PerFace<number>;
  stencilReference: PerFace<number>;
}

export type DrawState = CodeState & ValueState;

export function defaultCodeState(): CodeState {
  const { KEEP } = VkStencilOp;
  const face = { failOp: KEEP, passOp: KEEP, depthFailOp: KEEP, compareOp: VkCompareOp.ALWAYS };
  return {
    attributes: [],
    topology: VkPrimitiveTopology.TRIANGLE_LIST,
    primitiveRestart: false,
    patchSize: 1,
    lowerLeftDomain: false,
    rasterizationStream: 0,
    rasterizerDiscard: false,
    polygonMode: VkPolygonMode.FILL,
    lineMode: VkLineRasterizationMode.DEFAULT,
    provokingLast: false,
    depthClamp: false,
    depthClip: null,
    negativeDepth: false,
    depthBiasEnable: false,
    samples: 1,
    sampleMask: -1,
    minSampleShading: 0,
    alphaToCoverage: false,
    alphaToOne: false,
    depthTest: false,
    depthWrite: false,
    depthCompare: VkCompareOp.ALWAYS,
    depthFeedback: false,
    depthBoundsTest: false,
    stencilTest: false,
    stencilOps: { front: face, back: face },
    logicOpEnable: false,
    logicOp: VkLogicOp.COPY,
    blendEnables: [],
    blendEquations: [],
    writeMasks: [],
    writeEnables: [],
  };
}

export function defaultValueState(): ValueState {
  return {
    strides: [],
    viewports: [],
    viewportCount: 1,
    scissors: [],
    cullMode: 0,
    frontFace: 0,
    lineWidth: 1,
    depthBias: { constant: 0, slope: 0, clamp: 0 },
    depthBounds: [0, 1],
    blendConstants: [0, 0, 0, 0],
    stencilCompareMask: { front: 0, back: 0 },
    stencilWriteMask: { front: 0, back: 0 },
    stencilReference: { front: 0, back: 0 },
  };
}
