import type { Node } from '../ir/node.ts';
import type { Atomic } from '../ir/ops.ts';

export type ImageDimension = '1d' | '2d' | '3d' | 'cube' | 'buffer';

export type ImageOperation =
  | 'sample'
  | 'gather'
  | 'fetch'
  | 'read'
  | 'write'
  | 'atomic'
  | 'querySize'
  | 'queryLevels'
  | 'querySamples'
  | 'queryLod';

/**
 * One image instruction, for LANES invocations. Operands may be scalar or vector, and hold anything
 * in lanes outside the mask. Projection is already divided out, and an input attachment is read as a
 * 2D array at the fragment's position and layer.
 */
export interface ImageRequest {
  readonly operation: ImageOperation;
  readonly dimension: ImageDimension;
  readonly arrayed: boolean;
  readonly multisampled: boolean;
  /** How the shader types texels: F32, or I32 that is signed or not. */
  readonly texelType: 'float' | 'int' | 'uint';
  /** The scalar address of the descriptor that holds the view. */
  readonly image: Node;
  /** The scalar address of the descriptor that holds the sampler. */
  readonly sampler?: Node;
  /** The invocations that may write. Reads serve every lane, and stay inside the image. */
  readonly mask: Node;
  /** With the layer last. F32 when sampling, I32 otherwise. */
  readonly coordinates: readonly Node[];
  /** Without `lod` or `gradients`, sampling takes derivatives across each quad of lanes. */
  readonly lod?: Node;
  readonly bias?: Node;
  readonly gradients?: { readonly dx: readonly Node[]; readonly dy: readonly Node[] };
  readonly minLod?: Node;
  readonly offset?: readonly Node[];
  readonly depthReference?: Node;
  readonly sample?: Node;
  readonly gatherComponent?: number;
  /** The four components to write, or an atomic's one operand. */
  readonly texel?: readonly Node[];
  readonly atomic?: Atomic | 'compareExchange' | 'load' | 'store' | 'addFloat';
  readonly comparator?: Node;
}

/** The keys in a request's descriptors, where they are known as the code is built. */
export interface KnownImageKeys {
  readonly viewKey: number;
  readonly samplerKey: number;
}
