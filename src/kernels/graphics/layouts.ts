// The records that the queue writes for a pass, and that its routines hand to each other.
import { Layout, type RecordAt } from '../../ir/layout.ts';
import { Type } from '../../ir/types.ts';
import { CACHE_LINE, MAX_COLOR_ATTACHMENTS, MAX_FEEDBACK_BUFFERS, MAX_STREAMS } from './limits.ts';

const { I32, I64, F32 } = Type;

export type RecordOf<L> = L extends Layout<infer Name> ? RecordAt<Name> : never;

/** A queue's memory for the round in progress. */
export const WorkspaceLayout = new Layout({
  batches: I64,
  /** A word for each chunk and tile, with a bit for each of the chunk's batches that touches it. */
  marks: I64,
  /** A cache line for each thread, with how many chunks or tiles of its share are taken. */
  taken: I64,
  arena: I64,
  arenaEnd: I64,
  /** A second workspace, for batches of patches. */
  patchWorkspace: I64,
  pass: I64,
  batchCount: I32,
  chunkCount: I32,
  batchesPerChunk: I32,
});

export const PassLayout = new Layout({
  firstDraw: I64,
  /** The routines that process chunks and tiles. */
  geometryPhase: I64,
  tilePhase: I64,
  /** Finds the first batch that matters to a tile. Zero if no draw can hide another. */
  skipHidden: I64,
  /** AttachmentLayout records, by AttachmentIndex. */
  attachments: I64,
  /** The first pixel's x and y, then the last one's. */
  area: [I32, 4],
  /** The tiles that the render area touches. */
  firstTileX: I32,
  firstTileY: I32,
  tilesAcross: I32,
  tileCount: I32,
  /** How many chunks' marks fit in the workspace. */
  maxChunks: I32,
  lastLayer: I32,
});

export const AttachmentLayout = new Layout({
  address: I64,
  layerPitch: I64,
  samplePitch: I64,
  rowPitch: I32,
  texelBytes: I32,
});

/** Colour attachments come first. */
export const AttachmentIndex = {
  Depth: MAX_COLOR_ATTACHMENTS,
  Stencil: MAX_COLOR_ATTACHMENTS + 1,
  Count: MAX_COLOR_ATTACHMENTS + 2,
};

/** The routines of a draw, and how to cut it into batches. */
export const ProgramLayout = new Layout({
  /** Stages that turn a batch into triangles, in order. The list ends at a zero. */
  geometryStages: [I64, 6],
  /** Finds where a batch's strip began. Zero without primitive restart. */
  findRestarts: I64,
  /** Transform feedback and primitive counting, or zero. */
  capture: I64,
  /** If this program makes patches, the one that tessellates them. */
  evaluation: I64,
  /** Does a batch's work in one tile. Zero when nothing is rasterized. */
  rasterize: I64,
  /** Stages that `rasterize` hands its blocks to. Either may be zero. */
  earlyTests: I64,
  shade: I64,
  indexed: I32,
  /** How many vertices of the draw one batch takes, and how many each primitive adds. */
  batchSpan: I32,
  primitiveStep: I32,
  /** The size of the vertex records that set-up reads. */
  vertexStride: I32,
  /** A batch's memory for each of its primitives, and besides them. */
  cornerBytes: I32,
  vertexBytes: I32,
  tileBoxBytes: I32,
  triangleBytes: I32,
  spareVertexBytes: I32,
  patchBytes: I32,
});

/** A draw, or a clear or a resolve, which share its path so that they keep their order. */
export const DrawLayout = new Layout({
  next: I64,
  program: I64,
  /** A StateLayout record, or a clear's or a resolve's own. */
  state: I64,
  vertexBuffers: I64,
  boundSets: I64,
  pushConstants: I64,
  indices: I64,
  /** The counters of the active queries, or zero. */
  occlusion: I64,
  statistics: I64,
  /** A FeedbackLayout and a StreamQueriesLayout record, if the program captures. */
  feedback: I64,
  streamQueries: I64,
  /** Vulkan's indirect commands. A direct draw points at its own `command`. */
  commands: I64,
  /** The address of a word that lowers `commandCount`, or zero. */
  countAddress: I64,
  /** The address of a word, or zero. The draw is skipped if the word is zero, or if inverted, is not. */
  condition: I64,
  conditionInverted: I32,
  commandCount: I32,
  commandStride: I32,
  /** How many indices the index buffer holds. */
  indexLimit: I32,
  /** Never zero: without multiview there is only view 0. */
  viewMask: I32,
  /** 1 if nothing that the pass has done so far shows, or has any effect, where this draw covers. */
  hides: I32,
  command: [I32, 5],
});

/** The state of a clear or a resolve. */
export const RectangleLayout = new Layout({
  /** AttachmentLayout records. */
  target: I64,
  source: I64,
  /** The first pixel's x and y, then the last one's. */
  box: [I32, 4],
  /** The batch's view adds to the layers. */
  firstLayer: I32,
  layerCount: I32,
  texel: [I32, 4],
});

export const VertexBufferLayout = new Layout({
  address: I64,
  stride: I32,
  size: I32,
  /** The last element that starts inside the buffer. */
  lastIndex: I32,
});

/** State that routines read as they run, so that changing it compiles nothing. */
export const StateLayout = new Layout({
  viewports: I64,
  lastViewport: I32,
  cullMode: I32,
  /** 1 when clockwise triangles face front. */
  frontFace: I32,
  lineWidth: F32,
  depthBiasConstant: F32,
  depthBiasSlope: F32,
  depthBiasClamp: F32,
  depthBounds: [F32, 2],
  blendConstants: [F32, 4],
  /** Back, then front. */
  stencilCompareMask: [I32, 2],
  stencilWriteMask: [I32, 2],
  stencilReference: [I32, 2],
});

export const ViewportLayout = new Layout({
  scale: [F32, 3],
  offset: [F32, 3],
  /** Lowest, then highest. */
  depthRange: [F32, 2],
  /** The guard band in normalized device coordinates: lowest x and y, then highest. */
  guard: [F32, 4],
  /** The first pixel's x and y, then the last one's, for lines and points. */
  scissor: [I32, 4],
  /** The scissor within the viewport, which clips triangles at the view volume's sides. */
  triangleScissor: [I32, 4],
});

/** A run of one instance of one draw. */
export const BatchLayout = new Layout({
  draw: I64,
  program: I64,
  /** What a tessellator takes the place of the draw's vertices from. */
  patch: I64,
  /** A record for each primitive: see geometry/corners.ts. */
  corners: I64,
  vertices: I64,
  /** A word for each triangle: see `packTileBox`. */
  tileBoxes: I64,
  triangles: I64,
  /** The batch has the primitives that end at these positions of the draw. */
  begin: I32,
  end: I32,
  total: I32,
  /** The position after the last restart, and the id of the primitive that starts there. */
  stripStart: I32,
  stripPrimitive: I32,
  /** The draw's first index or vertex. */
  first: I32,
  baseVertex: I32,
  baseInstance: I32,
  /** Counted from zero. */
  instance: I32,
  view: I32,
  drawIndex: I32,
  vertexCount: I32,
  primitiveCount: I32,
  triangleCount: I32,
});

/** Batches are apart by whole cache lines, since different threads write their counts. */
export const BATCH_STRIDE = Math.ceil(BatchLayout.size / CACHE_LINE) * CACHE_LINE;

/** The start of a patch's record. Levels are the four outer ones, then the two inner. */
export const PatchLayout = new Layout({
  levels: [F32, 6],
  id: I32,
  /** How many the tessellator makes. */
  primitives: I32,
  /** For each level: its number of segments, and how many whole segments would fill an edge. */
  segments: [I32, 8],
  lengths: [F32, 8],
});

/** The buffers of an active transform feedback. An address is zero where none is bound. */
export const FeedbackLayout = new Layout({
  addresses: [I64, MAX_FEEDBACK_BUFFERS],
  sizes: [I64, MAX_FEEDBACK_BUFFERS],
  offsets: [I32, MAX_FEEDBACK_BUFFERS],
});

/** For each vertex stream, the counters of its active queries, or zero. */
export const StreamQueriesLayout = new Layout({
  /** Primitives written, then primitives needed. */
  captured: [I64, MAX_STREAMS],
  generated: [I64, MAX_STREAMS],
});

/** A function of the position: its value at the triangle's first corner, and its steps per subpixel. */
const plane = [F32, 3] as const;

/** A triangle in window space. Points and lines are two each. */
export const TriangleLayout = new Layout({
  /** Three corners' x and y in subpixels, clockwise. */
  corners: [I32, 6],
  /** The first and last pixel that it may cover, each as `x | y << 16`. */
  bounds: [I32, 2],
  depth: plane,
  flags: I32,
  inverseW: plane,
  vertex0: I32,
  /** The weights of the primitive's second and third vertices, over w. */
  weight1: plane,
  vertex1: I32,
  weight2: plane,
  vertex2: I32,
});

/** Fields of a triangle's flags. */
export const TriangleFlags = {
  frontFacing: { shift: 0, bits: 1 },
  viewport: { shift: 1, bits: 4 },
  layer: { shift: 5, bits: 11 },
  /** Within the batch. */
  primitive: { shift: 16, bits: 16 },
} as const;

/** The 4×2 pixels of one triangle that a vector holds. */
export const BlockLayout = new Layout({
  /** Its offset within the batch's triangles. */
  triangle: I32,
  /** `x | y << 16`. */
  position: I32,
  /** A byte for each sample, with a bit for each lane. */
  covered: [I32, 2],
  /** What the early tests left of `covered`. */
  live: [I32, 2],
});

/** The counters of a pipeline statistics query, which are 64 bits each. */
export enum Statistic {
  InputVertices,
  InputPrimitives,
  VertexInvocations,
  GeometryInvocations,
  GeometryPrimitives,
  ClippingInvocations,
  ClippingPrimitives,
  FragmentInvocations,
  ControlPatches,
  EvaluationInvocations,
}
