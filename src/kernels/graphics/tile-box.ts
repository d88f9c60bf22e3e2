import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Packed } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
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

export function intersect(b: Builder, first: Box, second: Box): Box {
  return {
    left: b.max(first.left, second.left),
    top: b.max(first.top, second.top),
    right: b.min(first.right, second.right),
    bottom: b.min(first.bottom, second.bottom),
  };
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

/** Which of the packed `boxes` hold the tile whose own packed box is `tile`. */
export function boxesHolding(b: Builder, boxes: Node, tile: Node): Node {
  return b.eq(b.packed(Packed.SubSatU8, boxes, tile), b.constant(Type.VI32, 0));
}
