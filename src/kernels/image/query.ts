import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import type { ImageRequest } from '../../shader/image-request.ts';
import { DescriptorLayout } from '../descriptors.ts';
import { LevelLayout, ViewLayout } from './state.ts';
import { AXES } from './view-reader.ts';

/** The offsets in a view's record of the numbers that a query gives. */
function queriedFields({ operation, dimension, arrayed }: ImageRequest): number[] {
  if (operation === 'queryLevels') return [ViewLayout.offset.levels];
  if (operation === 'querySamples') return [ViewLayout.offset.samples];
  const size = ViewLayout.size + LevelLayout.offset.size;
  const fields = Array.from({ length: AXES[dimension] }, (_, axis) => size + 4 * axis);
  return arrayed ? [...fields, ViewLayout.offset.elements] : fields;
}

/** Sizes and counts need no keys. They are zero for a null descriptor. */
export function emitQuery(b: Builder, request: ImageRequest): Node[] {
  const { operation, dimension, lod } = request;
  const descriptor = DescriptorLayout.at(b, request.image);
  if (dimension === 'buffer') return [descriptor.get('size')];

  const fields = queriedFields(request);
  const values = fields.map(() => b.variable(b.i32(0)));
  b.if(b.ne(descriptor.get('viewKey'), 0), () => {
    const view = descriptor.get('address');
    values.forEach((value, at) => value.set(b.load(Type.I32, view, fields[at], Access.ReadOnly)));
  });
  return values.map((variable, axis) => {
    const value = variable.get();
    const shrinks = lod && operation === 'querySize' && axis < AXES[dimension];
    return shrinks ? b.max(b.shrU(value, lod), b.min(value, 1)) : value;
  });
}
