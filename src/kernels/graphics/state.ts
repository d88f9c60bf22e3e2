// State that routines are specialised on. Each part is plain data, so that it can be its own key.
import type {
  VkBlendFactor,
  VkBlendOp,
  VkCompareOp,
  VkFormat,
  VkLogicOp,
  VkPrimitiveTopology,
  VkStencilOp,
} from '../../abi/generated/vulkan.ts';
import type { VertexHeader } from './vertex-layout.ts';

export interface AssemblyState {
  readonly topology: VkPrimitiveTopology;
  /** Zero without tessellation. */
  readonly patchSize: number;
  /** Whether a geometry shader takes the adjacent vertices too. */
  readonly adjacency: boolean;
  /** Zero without indices. */
  readonly indexBytes: number;
  readonly restart: boolean;
  readonly provokingLast: boolean;
}

export interface VertexAttribute {
  readonly location: number;
  readonly binding: number;
  readonly format: VkFormat;
  readonly offset: number;
  /** How many instances share an element, with 0 for all of them, or null for per-vertex data. */
  readonly divisor: number | null;
}

export interface VertexState {
  readonly attributes: readonly VertexAttribute[];
  readonly robust: boolean;
}

export type Shape = 'point' | 'line' | 'triangle';

export const SHAPE_CORNERS = { point: 1, line: 2, triangle: 3 };

export interface TessellatorState {
  readonly domain: 'triangles' | 'quads' | 'isolines';
  readonly spacing: 'equal' | 'even' | 'odd';
  readonly pointMode: boolean;
  /** Whether triangles have a negative area in (u, v). */
  readonly reversed: boolean;
}

export interface SetupState {
  readonly header: VertexHeader;
  /** What the primitives are, and what they are drawn as. */
  readonly primitive: Shape;
  readonly shape: Shape;
  /** The vertex stream that is rasterized. */
  readonly stream: number;
  readonly lineMode: 'rectangle' | 'bresenham';
  readonly provokingLast: boolean;
  readonly depthClip: boolean;
  /** Whether the view volume starts at z = -w. */
  readonly negativeDepth: boolean;
  /** The format that depth bias is counted in, or null for no bias. */
  readonly biasFormat: VkFormat | null;
  readonly samples: number;
}

export interface CoverageState {
  readonly samples: number;
  readonly sampleMask: number;
  /** Whether every sample is covered when the pixel's centre is. */
  readonly centered: boolean;
}

export interface StencilFace {
  readonly failOp: VkStencilOp;
  readonly passOp: VkStencilOp;
  readonly depthFailOp: VkStencilOp;
  readonly compareOp: VkCompareOp;
}

export interface DepthStencilState {
  /** Null when neither the depth test nor the bounds test reads it. */
  readonly depthFormat: VkFormat | null;
  readonly depthCompare: VkCompareOp;
  readonly depthWrite: boolean;
  readonly depthBounds: boolean;
  readonly depthClamp: boolean;
  readonly stencil: { readonly front: StencilFace; readonly back: StencilFace } | null;
  readonly countsSamples: boolean;
}

export interface EarlyTestState {
  readonly samples: number;
  readonly clipDistances: readonly number[];
  readonly depthStencil: DepthStencilState | null;
}

export interface BlendEquation {
  readonly source: VkBlendFactor;
  readonly destination: VkBlendFactor;
  readonly op: VkBlendOp;
}

export interface ColorTarget {
  readonly attachment: number;
  /** The shader output that it takes. */
  readonly location: number;
  readonly format: VkFormat;
  readonly writeMask: number;
  readonly blend: { readonly color: BlendEquation; readonly alpha: BlendEquation } | null;
  readonly logicOp: VkLogicOp | null;
}

export interface ShadeState {
  readonly samples: number;
  readonly perSample: boolean;
  readonly afterEarlyTests: boolean;
  readonly provokingLast: boolean;
  readonly alphaToCoverage: boolean;
  readonly alphaToOne: boolean;
  readonly lateTests: DepthStencilState | null;
  readonly targets: readonly ColorTarget[];
  readonly countsInvocations: boolean;
}
