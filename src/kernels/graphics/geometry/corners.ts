// A batch has a record for each primitive: the numbers of its vertices within the batch, and last its id.
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { LANES, Type } from '../../../ir/types.ts';

/** Points and lines repeat their last vertex to make three. */
export function cornerBytes(corners: number): number {
  return (Math.max(corners, 3) + 1) * 4;
}

/** The records that set-up takes. */
export const CORNER_BYTES = cornerBytes(3);

export function primitiveIdOffset(corners: number): number {
  return cornerBytes(corners) - 4;
}

export function storeCorners(
  b: Builder,
  list: Node,
  index: Node,
  numbers: readonly Node[],
  id: Node,
): void {
  const record = b.address(list, index, cornerBytes(numbers.length));
  for (let corner = 0; corner < Math.max(numbers.length, 3); corner++) {
    b.store(record, corner * 4, numbers[Math.min(corner, numbers.length - 1)]);
  }
  b.store(record, primitiveIdOffset(numbers.length), id);
}

/** Set-up reads LANES records at once, so those after the last must name a vertex too. */
export function padCorners(b: Builder, list: Node, count: Node, corners: number): void {
  const afterLast = b.address(list, count, cornerBytes(corners));
  for (let offset = 0; offset < LANES * CORNER_BYTES; offset += LANES * 4) {
    b.store(afterLast, offset, b.constant(Type.VI32, 0));
  }
}
