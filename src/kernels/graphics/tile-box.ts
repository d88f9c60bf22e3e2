import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Access, Packed } from '../../ir/ops.ts';
import { LANES, Type } from '../../ir/types.ts';
import { type BatchLayout, type RecordOf, TriangleLayout } from './layouts.ts';
import { TILE_HEIGHT_BITS, TILE_WIDTH_BITS } from './limits.ts';

/** The first and last column and row, both included. */
export interface Box {
  readonly left: Node;
  readonly top: Node;
  readonly right: Node;
  readonly bottom: Node;
}

/** A tile box that touches no tile. */
export const NO_TILES = -1;

/** How many boxes are tested between branches. A batch has room to read that many past its last. */
export const BOXES_AT_ONCE = 32;

export function intersect(b: Builder, first: Box, second: Box): Box {
  return {
    left: b.max(first.left, second.left),
    top: b.max(first.top, second.top),
    right: b.min(first.right, second.right),
    bottom: b.min(first.bottom, second.bottom),
  };
}

/** The pixels that a triangle may cover. */
export function boundsOf(b: Builder, triangle: RecordOf<typeof TriangleLayout>): Box {
  const [left, top, right, bottom] = [0, 2, 4, 6].map((at) =>
    b.load(Type.I32, triangle.address, TriangleLayout.offset.bounds + at, Access.Short),
  );
  return { left, top, right, bottom };
}

export function tilesOfPixels(b: Builder, { left, top, right, bottom }: Box): Box {
  return {
    left: b.shrU(left, TILE_WIDTH_BITS),
    top: b.shrU(top, TILE_HEIGHT_BITS),
    right: b.shrU(right, TILE_WIDTH_BITS),
    bottom: b.shrU(bottom, TILE_HEIGHT_BITS),
  };
}

export function pixelsOfTile(b: Builder, x: Node, y: Node): Box {
  const left = b.shl(x, TILE_WIDTH_BITS);
  const top = b.shl(y, TILE_HEIGHT_BITS);
  const right = b.add(left, (1 << TILE_WIDTH_BITS) - 1);
  return { left, top, right, bottom: b.add(top, (1 << TILE_HEIGHT_BITS) - 1) };
}

/** A byte for each side, with the far sides inverted: then one subtraction tests eight boxes. */
export function packTileBox(b: Builder, { left, top, right, bottom }: Box): Node {
  const near = b.or(left, b.shl(top, 8));
  const far = b.or(b.shl(right, 16), b.shl(bottom, 24));
  return b.xor(b.or(near, far), 0xffff0000);
}

export function unpackTileBox(b: Builder, packed: Node): Box {
  const plain = b.xor(packed, 0xffff0000);
  const [left, top, right, bottom] = [0, 8, 16, 24].map((at) => b.and(b.shrU(plain, at), 0xff));
  return { left, top, right, bottom };
}

/** Visits, in order, the indices of a batch's triangles whose boxes hold a tile. */
export function forEachTriangleInTile(
  b: Builder,
  batch: RecordOf<typeof BatchLayout>,
  x: Node,
  y: Node,
  visit: (index: Node) => void,
): void {
  const tile = packTileBox(b, { left: x, top: y, right: x, bottom: y });
  const count = batch.get('triangleCount');
  const boxes = batch.get('tileBoxes');
  b.for(0, count, BOXES_AT_ONCE, (first) => {
    let bits = b.i32(0);
    for (let at = 0; at < BOXES_AT_ONCE; at += LANES) {
      const group = b.load(Type.VI32, b.address(boxes, first, 4), at * 4);
      const holds = b.eq(b.packed(Packed.SubSatU8, group, tile), 0);
      bits = b.or(bits, b.shl(b.maskBits(holds), at));
    }
    const beyond = b.max(b.sub(b.add(first, BOXES_AT_ONCE), count), 0);
    b.forEachBit(b.and(bits, b.shrU(-1, beyond)), (bit) => visit(b.add(first, bit)));
  });
}
