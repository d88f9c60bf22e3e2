import type { Builder } from '../ir/builder.ts';
import type { Node } from '../ir/node.ts';

/** What a parsed, specialised entry point offers to the kernels that it is fused into. */
export interface Shader {
  readonly info: ShaderInfo;
  /** Builds the shader for LANES invocations at the builder's position. May be called many times. */
  emit(b: Builder, host: ShaderHost): ShaderResult;
}

export type Stage = 'vertex' | 'fragment' | 'compute';

/** A 32-bit component of a stage's interface: `location * 4 + component`. */
export type Slot = number;

export interface InputInfo {
  readonly slot: Slot;
  readonly interpolation: 'smooth' | 'noPerspective' | 'flat';
  readonly position: 'center' | 'centroid' | 'sample';
}

export type BuiltInInput =
  | 'VertexIndex'
  | 'InstanceIndex'
  | 'BaseVertex'
  | 'BaseInstance'
  | 'DrawIndex'
  | 'ViewIndex'
  | 'FragCoord'
  | 'PointCoord'
  | 'FrontFacing'
  | 'SampleId'
  | 'SamplePosition'
  | 'SampleMask'
  | 'PrimitiveId'
  | 'Layer'
  | 'ViewportIndex'
  | 'ClipDistance'
  | 'CullDistance';

export type BuiltInOutput =
  | 'Position'
  | 'PointSize'
  | 'ClipDistance'
  | 'CullDistance'
  | 'Layer'
  | 'ViewportIndex'
  | 'FragDepth'
  | 'SampleMask'
  | 'FragStencilRef';

export interface ShaderInfo {
  readonly stage: Stage;
  /** The inputs that the code reads, by rising slot. */
  readonly inputs: readonly InputInfo[];
  /** The outputs that the code writes, rising. */
  readonly outputs: readonly Slot[];
  /** The built-ins that the code reads or writes, each with its number of components. */
  readonly builtInInputs: ReadonlyMap<BuiltInInput, number>;
  readonly builtInOutputs: ReadonlyMap<BuiltInOutput, number>;
  /** Whether it can discard, terminate or demote an invocation. */
  readonly discards: boolean;
  /** Whether it writes buffers or images. */
  readonly hasSideEffects: boolean;
  readonly earlyFragmentTests: boolean;
  /** Whether it declares a Sample input, SampleId or SamplePosition, and so runs for each sample. */
  readonly perSample: boolean;
}

/** Where InterpolateAt… evaluates an input. Operands may be scalar or vector. */
export type InterpolationPoint =
  | { readonly at: 'centroid' }
  | { readonly at: 'sample'; readonly sample: Node }
  | { readonly at: 'offset'; readonly x: Node; readonly y: Node };

/**
 * What the kernel around a shader supplies. A scalar value is the same for all invocations, which
 * makes for faster code. In a fragment shader every four lanes are a quad: top left, top right,
 * bottom left, bottom right.
 */
export interface ShaderHost {
  /** The invocations that exist. In a fragment shader the other lanes are helpers. */
  readonly mask: Node;
  readonly resources: ShaderResources;
  /** I32 or F32 bits, whichever the shader declares. 16-bit inputs arrive widened. */
  input(slot: Slot): Node;
  /** F32 for float built-ins, Bool for FrontFacing, and I32 for the rest. */
  builtIn(name: BuiltInInput, component: number): Node;
  interpolate?(slot: Slot, point: InterpolationPoint): Node;
}

/** Descriptors, push constants and images. The kernels implement it once for all stages. */
export interface ShaderResources {
  readonly pushConstants: Node;
}

export interface ShaderResult {
  /** The host's mask, less the invocations that were discarded. */
  readonly mask: Node;
  /** I32 or F32, scalar or vector; 16-bit outputs are widened. `index` 1 is the second blend source. */
  output(slot: Slot, index?: number): Node | undefined;
  builtIn(name: BuiltInOutput, component: number): Node | undefined;
}
