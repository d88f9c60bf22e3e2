import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import type { ImageRequest, KnownImageKeys } from '../../shader/image-request.ts';
import { DescriptorLayout } from '../descriptors.ts';
import type { Worker } from '../routine.ts';
import { emitQuery } from './query.ts';
import { blockOperands, packOperationKey, VECTOR_BYTES } from './routine-call.ts';
import { findRoutine } from './routine-table.ts';
import { emitSpecialized, resultCount, usesSampler } from './specialized.ts';
import { ViewLayout } from './state.ts';

export interface ImageContext {
  readonly worker: Worker;
  /** With the keys the access is inlined. Without, it calls a routine that fits the descriptors. */
  readonly known?: KnownImageKeys;
}

function emitCall(b: Builder, request: ImageRequest, worker: Worker): Node[] {
  const { operation, image, sampler = image } = request;
  const operands = blockOperands(b, request);
  const count = resultCount(operation);
  const block = b.stackSlot(VECTOR_BYTES * Math.max(operands.length, count));
  const zero = b.constant(Type.VI32, 0);
  const results = Array.from({ length: count }, () => b.variable(zero));

  b.block((done) => {
    const descriptor = DescriptorLayout.at(b, image);
    const viewKey = descriptor.get('viewKey');
    b.jumpIf(b.eq(viewKey, 0), done);
    operands.forEach((operand, index) => b.store(block, VECTOR_BYTES * index, b.splat(operand)));
    const table =
      request.dimension === 'buffer'
        ? descriptor.get('sampler')
        : ViewLayout.at(b, descriptor.get('address'), Access.ReadOnly).get('routines');
    const samplerKey = usesSampler(operation)
      ? DescriptorLayout.at(b, sampler).get('samplerKey')
      : b.i32(0);
    const keys = [viewKey, samplerKey, b.i32(packOperationKey(request))];
    const routine = findRoutine(b, table, keys, worker);
    b.jumpIf(b.eq(routine, 0), done);
    b.call(Type.Void, routine, [image, sampler, block]);
    results.forEach((result, index) => result.set(b.load(Type.VI32, block, VECTOR_BYTES * index)));
  });
  return results.map((result) => result.get());
}

/**
 * Builds one image instruction. Each result is scalar or vector, and F32 or I32 as `texelType` says:
 * four components of a texel or a gather (a compared sample is the first), an atomic's old value,
 * nothing for a write, or what a query asks for (I32, but F32 for `queryLod`).
 */
export function emitImageRequest(b: Builder, request: ImageRequest, context: ImageContext): Node[] {
  const { operation } = request;
  if (operation.startsWith('query') && operation !== 'queryLod') return emitQuery(b, request);
  const results = context.known
    ? emitSpecialized(b, request, context.known)
    : emitCall(b, request, context.worker);
  const isFloat = request.texelType === 'float' || operation === 'queryLod';
  return results.map((value) => b.bitcast(value, isFloat ? Type.F32 : Type.I32));
}
