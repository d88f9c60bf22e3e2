// The tests that SCORIA_CHECK adds. Each access is harmless whatever they find.
import type { Node } from '../../ir/node.ts';
import type { Binding } from '../interface.ts';
import { StorageClass } from '../spirv/enums.ts';
import type { Context } from './context.ts';
import { forEachScalar, placeOfRegion, regionOf } from './regions.ts';
import { reportFault, tuple } from './reporting.ts';
import type { Value } from './value.ts';

export type Action = 'read' | 'write' | 'atomic';

const REGION_NAMES: Partial<Record<StorageClass, string>> = {
  [StorageClass.Workgroup]: 'a shared variable',
  [StorageClass.PushConstant]: 'the push constants',
};

function nameOf({ set, binding }: Binding): string {
  return `set ${set}, binding ${binding}`;
}

export function checkIndex(context: Context, index: Node, length: number, of?: Binding): void {
  if (!context.source.listener?.checks || length === 0) return;
  const array = of ? `the ${length} descriptors at ${nameOf(of)}` : `an array of ${length}`;
  const outside = context.b.geU(index, length);
  reportFault(context, outside, [index], ([value]) => `index ${value} is outside ${array}`);
}

export function checkRegion(context: Context, pointer: Value, action: Action): void {
  const { b } = context;
  const checks = context.source.listener?.checks;
  if (!checks || pointer.type.isPhysicalPointer) return;
  const place = placeOfRegion(context, pointer);
  const fixedName = REGION_NAMES[pointer.type.storage];
  let bytes = 0;
  forEachScalar(pointer.type.element, place, 0, (scalar, offset) => {
    bytes = Math.max(bytes, offset + scalar.size);
  });
  const [, offset, size] = regionOf(b, pointer);
  const outside = b.or(b.ltU(size, bytes), b.gtU(offset, b.sub(size, bytes)));
  const unwritten = checks.descriptors ? b.eq(size, 0) : b.bool(false);
  const where = place.binding ? ` at ${nameOf(place.binding)}` : '';
  const faults = fixedName || checks.buffers ? outside : unwritten;
  reportFault(context, faults, [offset, size], ([at, limit]) =>
    limit === 0
      ? `${action} through an unwritten buffer descriptor${where}`
      : `${action} of ${bytes} bytes at offset ${at} is outside the ${limit} bytes of ${fixedName ?? `the buffer${where}`}`,
  );
}

/** `extents` bound the `coordinates` one by one, and are zero for an unwritten descriptor. */
export function checkImage(
  context: Context,
  action: string,
  bindingIndex: Node,
  coordinates: readonly Node[],
  extents: readonly Node[],
): void {
  const { b, bindings } = context;
  const checks = context.source.listener?.checks;
  const unwritten = b.eq(extents[0], 0);
  const outside = (checks?.images ? coordinates : []).reduce(
    (found, coordinate, axis) => b.or(found, b.geU(coordinate, extents[axis])),
    b.bool(false),
  );
  const faults = b.select(unwritten, b.bool(checks?.descriptors ?? false), outside);
  reportFault(context, faults, [bindingIndex, ...coordinates, ...extents], (details) => {
    const where = nameOf(bindings[details[0]]);
    const [texel, size] = [
      details.subarray(1, 1 + coordinates.length),
      details.subarray(1 + coordinates.length),
    ];
    if (size[0] === 0) return `${action} through an unwritten image descriptor at ${where}`;
    return `${action} of texel ${tuple(texel)} is outside the ${size.join('×')} image at ${where}`;
  });
}
