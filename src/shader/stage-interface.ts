// What tessellation shaders, geometry shaders and transform feedback add to a shader's interface.
import type { Node } from '../ir/node.ts';

/** A 32-bit component of a stage's interface: `location * 4 + component`. */
export type Slot = number;

export type BuiltInOutput =
  | 'Position'
  | 'PointSize'
  | 'ClipDistance'
  | 'CullDistance'
  | 'Layer'
  | 'ViewportIndex'
  | 'PrimitiveId'
  | 'FragDepth'
  | 'SampleMask'
  | 'FragStencilRef';

/** 32 bits of a shader's outputs. */
export type OutputWord =
  { readonly slot: Slot } | { readonly name: BuiltInOutput; readonly component: number };

export interface Outputs {
  /** I32 or F32, scalar or vector; 16-bit outputs are widened. `index` 1 is the second blend source. */
  output(slot: Slot, index?: number): Node | undefined;
  builtIn(name: BuiltInOutput, component: number): Node | undefined;
}

/** Execution modes. Each is absent unless the shader declares it. */
export interface StageModes {
  readonly outputVertices?: number;
  readonly invocations?: number;
  readonly outputShape?: 'point' | 'line' | 'triangle';
  readonly domain?: 'triangles' | 'quads' | 'isolines';
  readonly spacing?: 'equal' | 'even' | 'odd';
  readonly clockwise?: boolean;
  readonly pointMode?: true;
}

/** An output that transform feedback captures. Offsets and strides are in bytes. */
export interface FeedbackWord {
  readonly word: OutputWord;
  readonly stream: number;
  readonly buffer: number;
  readonly offset: number;
  readonly stride: number;
}

export interface StageInfo {
  readonly modes: StageModes;
  /** The outputs of a control shader that belong to the patch, rising. */
  readonly patchOutputs: readonly Slot[];
  /** Empty without the Xfb execution mode. */
  readonly feedback: readonly FeedbackWord[];
}

/** 32 bits of a vertex or a patch in memory. Nodes are I32, scalar or vector, and may hold anything. */
export interface Place {
  readonly direction: 'input' | 'output';
  /** Null for a variable with a location. */
  readonly builtIn: BuiltInOutput | 'TessLevelOuter' | 'TessLevelInner' | null;
  /** The slot, or the built-in's component. */
  readonly index: Node;
  /** Null for what belongs to the patch. */
  readonly vertex: Node | null;
}

export interface StageHost {
  /** How many invocations a control shader runs for its patch. */
  readonly controlInvocations?: number;
  /** Gives an F32 that holds the bits. It is scalar if the place is the same for every lane. */
  load?(place: Place): Node;
  store?(place: Place, value: Node, mask: Node): void;
  emitVertex?(stream: number, mask: Node, outputs: Outputs): void;
  endPrimitive?(stream: number, mask: Node): void;
}
