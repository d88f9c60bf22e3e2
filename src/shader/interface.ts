import type { Builder } from '../ir/builder.ts';
import type { Node } from '../ir/node.ts';
import type { PendingAdds } from '../ir/spmd/pending-adds.ts';
import type { ImageRequest } from './image-request.ts';
import type { Listener } from './reports.ts';
import type { BuiltInOutput, Outputs, Slot, StageHost, StageInfo } from './stage-interface.ts';

export type { BuiltInOutput, Slot };

/** What a parsed, specialised entry point offers to the kernels that it is fused into. */
export interface Shader {
  readonly info: ShaderInfo;
  /** Builds the shader for LANES invocations at the builder's position. May be called many times. */
  emit(b: Builder, host: ShaderHost): ShaderResult;
  /**
   * As `emit`, for several hosts in one instruction stream, which hides latency. All use the first
   * one's resources, and the others' masks may be empty.
   */
  emitInterleaved(b: Builder, hosts: readonly ShaderHost[]): ShaderResult[];
  /** As `emit`, for some subgroups of a compute shader's workgroup. */
  emitCompute(b: Builder, host: ComputeHost): void;
}

export type Stage = 'vertex' | 'control' | 'evaluation' | 'geometry' | 'fragment' | 'compute';

export interface ShaderSource {
  readonly words: Uint32Array;
  readonly entryPoint: string;
  readonly stage: Stage;
  /** The little-endian bytes of each specialization constant, by its id. */
  readonly specialization?: ReadonlyMap<number, Uint8Array>;
  /** Whether buffer accesses are checked: outside its range, a read gives zero and a write is dropped. */
  readonly robustBuffers?: boolean;
  /** Whether ViewIndex reads as DeviceIndex does. */
  readonly viewIsDevice?: boolean;
  /** Without it the shader prints and checks nothing. */
  readonly listener?: Listener;
}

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
  | 'InvocationId'
  | 'PatchVertices'
  | 'TessCoord'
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

export interface ShaderInfo extends StageInfo {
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
  /** Whether it reads an input attachment. */
  readonly readsAttachments: boolean;
  readonly earlyFragmentTests: boolean;
  /** Whether it declares a Sample input, SampleId or SamplePosition, and so runs for each sample. */
  readonly perSample: boolean;
  /** Ones, but for a compute shader. */
  readonly workgroupSize: readonly [number, number, number];
  /** The image and sampler descriptors that the code reaches by a constant index. */
  readonly imageDescriptors: readonly ConstantDescriptor[];
  readonly workgroup: WorkgroupNeeds;
  readonly interleaving: Interleaving;
}

/** When it pays to run two subgroups in one instruction stream. */
export type Interleaving = 'always' | 'with inlined images' | 'never';

export interface WorkgroupNeeds {
  readonly sharedBytes: number;
  readonly zeroesSharedMemory: boolean;
  readonly hasBarriers: boolean;
  /** Whether an invocation can tell which others share its subgroup. */
  readonly seesSubgroup: boolean;
  /** Whether the host should give it PendingAdds. */
  readonly defersAdds: boolean;
  /** Whether its atomics may have threads fight over a cache line. */
  readonly mayContend: boolean;
}

export interface Binding {
  readonly set: number;
  readonly binding: number;
}

export interface ConstantDescriptor extends Binding {
  readonly index: number;
}

export interface IndexedDescriptor extends Binding {
  /** An I32. */
  readonly index: Node;
}

/** An image instruction whose descriptors are named, with scalar indices, but not yet found. */
export interface ImageAccess extends Omit<ImageRequest, 'image' | 'sampler'> {
  readonly image: IndexedDescriptor;
  readonly sampler?: IndexedDescriptor;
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
export interface ShaderHost extends StageHost {
  /** The invocations that exist, at least one. In a fragment shader the other lanes are helpers. */
  readonly mask: Node;
  readonly resources: ShaderResources;
  /** I32 or F32 bits, whichever the shader declares. 16-bit inputs arrive widened. */
  input(slot: Slot): Node;
  /** F32 for float built-ins, Bool for FrontFacing, and I32 for the rest. */
  builtIn(name: BuiltInInput, component: number): Node;
  interpolate?(slot: Slot, point: InterpolationPoint): Node;
}

export type ComputeBuiltIn =
  | 'NumWorkgroups'
  | 'WorkgroupId'
  | 'LocalInvocationId'
  | 'GlobalInvocationId'
  | 'LocalInvocationIndex'
  | 'SubgroupId';

/** What the compute kernel supplies for a strand: the subgroups that run interleaved. */
export interface ComputeHost {
  readonly resources: ShaderResources;
  readonly subgroups: number;
  /** The invocations that exist in each subgroup, unless all do. */
  readonly masks: readonly Node[] | undefined;
  /** Whether barriers are left in the code for `runStrands`. */
  readonly keepBarriers: boolean;
  readonly sharedMemory: Node;
  readonly pendingAdds?: PendingAdds;
  /** Memory that this strand has to itself until it ends. */
  privateMemory(bytes: number): Node;
  /** An I32 for each subgroup, or one for all. */
  builtIn(name: ComputeBuiltIn, component: number): readonly Node[];
}

/** Descriptors, push constants and images. The kernels implement it once for all stages. */
export interface ShaderResources {
  readonly pushConstants: Node;
  /** The layer that input attachments are read from. */
  readonly attachmentLayer: Node;
  /** A buffer's first byte, dynamic offset included. A vector index gives a vector. */
  bufferAddress(descriptor: IndexedDescriptor): Node;
  bufferSize(descriptor: IndexedDescriptor): Node;
  /** Without `inline`, the access is a call even where its keys are known. */
  accessImage(access: ImageAccess, inline: boolean): readonly Node[];
  /** A scalar I64 of nanoseconds, as a timestamp has. */
  clock(): Node;
  /** The address of eight bytes that are always zero. */
  zeros(): Node;
  /** Calls a worker callback with the address of one lane's words, for each lane or the first. */
  report(callback: number, words: readonly Node[], mask: Node, everyLane: boolean): void;
  /** Present when loops must give up as soon as this Bool is true. */
  readonly aborted?: () => Node;
}

export interface ShaderResult extends Outputs {
  /** The host's mask, less the invocations that were discarded. */
  readonly mask: Node;
}
