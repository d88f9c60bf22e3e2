import type { Node } from '../../ir/node.ts';
import type { Binding } from '../interface.ts';
import type { LocalStorage } from './local-storage.ts';
import type { MatrixLayout, SpirvType } from './types.ts';

/** In an invocation's own variable. The pointer's node adds to `leaf`; a second chooses a vertex. */
export interface LocalPlace {
  readonly kind: 'local';
  readonly storage: LocalStorage;
  readonly leaf: number;
  /** The values that the node can have. Not kept for storage that takes any index. */
  readonly choices: readonly number[];
}

/** In memory that invocations share. The pointer's nodes are a Region, or a physical address. */
export interface RegionPlace {
  readonly kind: 'region';
  /** An Access with RegionFlags. */
  readonly flags: number;
  readonly matrices: MatrixLayout;
  /** Between the components of a column of a row-major matrix; otherwise zero. */
  readonly componentStride: number;
  /** Of a buffer, for reports. */
  readonly binding?: Binding;
}

/**
 * At a descriptor, or an array of them. The pointer's nodes have a Region's types, so that it can be
 * variable: the binding's index among the context's `bindings`, the index within it, and a zero.
 */
export interface DescriptorPlace {
  readonly kind: 'descriptor';
  readonly binding: Binding;
}

/** At a texel. The pointer's nodes are the image's handle, the sample and the coordinates. */
export interface TexelPlace {
  readonly kind: 'texel';
  readonly imageType: SpirvType;
}

export type Place = LocalPlace | RegionPlace | DescriptorPlace | TexelPlace;

export interface Value {
  readonly type: SpirvType;
  readonly nodes: readonly Node[];
  /** What is known of a pointer before the shader runs. Without it, the type says all. */
  readonly place?: Place;
}
