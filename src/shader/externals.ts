import type { External } from '../ir/spmd/intrinsics.ts';
import type { ImageRequest } from './image-request.ts';
import type {
  Binding,
  BuiltInInput,
  BuiltInOutput,
  ComputeBuiltIn,
  InputInfo,
  InterpolationPoint,
  Slot,
} from './interface.ts';
import type { Place } from './stage-interface.ts';

/** What the Inputs of a shader's scalar code stand for. */
export type InputName =
  | { readonly kind: 'slot'; readonly info: InputInfo }
  | {
      readonly kind: 'builtIn';
      readonly name: BuiltInInput;
      readonly component: number;
      readonly components: number;
    }
  | { readonly kind: 'compute'; readonly name: ComputeBuiltIn; readonly component: number }
  | { readonly kind: 'table'; readonly words: readonly number[] }
  | { readonly kind: 'lane' | 'covered' | 'pushConstants' | 'sharedMemory' | 'attachmentLayer' };

/** What its Outputs stand for. */
export type OutputName =
  | { readonly kind: 'slot'; readonly slot: Slot; readonly index: number }
  | {
      readonly kind: 'builtIn';
      readonly name: BuiltInOutput;
      readonly component: number;
      readonly components: number;
    }
  | { readonly kind: 'alive' };

/** Takes the index within the binding, and gives the buffer's address and size. */
export interface BufferLookup extends External {
  readonly kind: 'buffer';
  readonly binding: Binding;
}

/** Takes the sample or the offset, as `at` needs. */
export interface Interpolation extends External {
  readonly kind: 'interpolation';
  readonly info: InputInfo;
  readonly at: InterpolationPoint['at'];
}

export type ImageOperandName =
  | 'coordinates'
  | 'lod'
  | 'bias'
  | 'dx'
  | 'dy'
  | 'minLod'
  | 'offset'
  | 'depthReference'
  | 'sample'
  | 'texel'
  | 'comparator';

export type ImageSettings = Pick<
  ImageRequest,
  | 'operation'
  | 'dimension'
  | 'arrayed'
  | 'multisampled'
  | 'texelType'
  | 'gatherComponent'
  | 'atomic'
>;

/**
 * Takes a handle for the image, one for the sampler if it has one, and then its operands. A handle
 * is a constant that indexes `bindings`, followed by the index within that binding.
 */
export interface ImageInstruction extends External {
  readonly kind: 'image';
  readonly settings: ImageSettings;
  readonly bindings: readonly Binding[];
  readonly handles: 1 | 2;
  readonly operands: readonly (readonly [name: ImageOperandName, count: number])[];
}

/** Reads or writes a Place. Takes its index and its vertex, and then the value to write. */
export interface StageAccess extends External, Pick<Place, 'direction' | 'builtIn'> {
  readonly kind: 'stage';
  readonly ofPatch: boolean;
  /** The values that the index can have. */
  readonly indices: readonly number[];
  /** Of the built-in. */
  readonly components: number;
}

/** What a geometry shader emits. A vertex takes the value of each of its `outputs`. */
export interface PrimitiveStep extends External {
  readonly kind: 'vertex' | 'primitiveEnd';
  readonly stream: number;
  readonly outputs: readonly OutputName[];
}

/** Takes the words of a ReportSite. */
export interface Report extends External {
  readonly kind: 'report';
  readonly callback: number;
  readonly everyLane: boolean;
}

export interface ClockReading extends External {
  readonly kind: 'clock';
}

export type ShaderExternal =
  | ClockReading
  | Report
  | BufferLookup
  | Interpolation
  | ImageInstruction
  | StageAccess
  | PrimitiveStep;
