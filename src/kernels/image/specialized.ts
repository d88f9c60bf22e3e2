import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import type { ImageOperation, ImageRequest, KnownImageKeys } from '../../shader/image-request.ts';
import { emitSampling } from './sample.ts';
import { unpackSamplerKey, unpackViewKey } from './state.ts';
import { emitAtomic, emitRead, emitWrite } from './texel-access.ts';

export function usesSampler(operation: ImageOperation): boolean {
  return operation === 'sample' || operation === 'gather' || operation === 'queryLod';
}

export function resultCount(operation: ImageOperation): number {
  const counts: Partial<Record<ImageOperation, number>> = { write: 0, atomic: 1, queryLod: 2 };
  return counts[operation] ?? 4;
}

/** Builds an access for one kind of view and sampler. The results are 32 bits of either type. */
export function emitSpecialized(b: Builder, request: ImageRequest, keys: KnownImageKeys): Node[] {
  const { operation } = request;
  if (keys.viewKey === 0 || (usesSampler(operation) && keys.samplerKey === 0)) {
    return new Array<Node>(resultCount(operation)).fill(b.i32(0));
  }
  const view = unpackViewKey(keys.viewKey);
  if (usesSampler(operation)) {
    return emitSampling(b, request, view, unpackSamplerKey(keys.samplerKey));
  }
  if (operation === 'write') return emitWrite(b, request, view);
  return operation === 'atomic' ? emitAtomic(b, request, view) : emitRead(b, request, view);
}
