import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import type { ImageRequest, KnownImageKeys } from '../../shader/image-request.ts';
import type { Worker } from '../routine.ts';

export interface ImageContext {
  readonly worker: Worker;
  /** With the keys the access is inlined. Without, it calls a routine that fits the descriptors. */
  readonly known?: KnownImageKeys;
}

/**
 * Builds one image instruction. Each result is scalar or vector, and F32 or I32 as `texelType` says:
 * four components of a texel or a gather (a compared sample is the first), an atomic's old value,
 * nothing for a write, or what a query asks for (I32, but F32 for `queryLod`).
 */
export function emitImageRequest(
  _b: Builder,
  request: ImageRequest,
  _context: ImageContext,
): Node[] {
  throw new Error(`image operation '${request.operation}' is not implemented`);
}
