// A tile's triangles lie scattered over the round's memory, often in another core's cache. These
// ask for them early, so that the misses overlap.
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import {
  AttachmentIndex,
  AttachmentLayout,
  BatchLayout,
  type PassLayout,
  type RecordOf,
  TriangleLayout,
} from '../layouts.ts';
import { CACHE_LINE, TILE_HEIGHT, TILE_WIDTH } from '../limits.ts';
import { forEachTriangleInTile, pixelsOfTile } from '../tile-box.ts';

function prefetchBytes(b: Builder, address: Node, bytes: number): void {
  for (let offset = 0; offset < bytes; offset += CACHE_LINE) b.prefetch(address, offset);
}

/** `entry` and `end` point into a list of batches' addresses. Each step needs what the last fetched. */
export function prefetchComingBatches(b: Builder, entry: Node, end: Node, x: Node, y: Node): void {
  const coming = (ahead: number): RecordOf<typeof BatchLayout> => {
    const address = b.load(Type.I64, b.min(b.add(entry, 8 * ahead), b.sub(end, 8)));
    return BatchLayout.at(b, address, Access.Plain);
  };
  prefetchBytes(b, coming(6).address, BatchLayout.size);
  prefetchBytes(b, coming(4).get('tileBoxes'), 2 * CACHE_LINE);
  b.prefetch(coming(4).get('draw'));
  const near = coming(2);
  const triangles = near.get('triangles');
  forEachTriangleInTile(b, near, x, y, (index) => {
    prefetchBytes(b, b.address(triangles, index, TriangleLayout.size), TriangleLayout.size);
  });
}

/** The first layer of every attachment. */
export function prefetchTile(
  b: Builder,
  pass: RecordOf<typeof PassLayout>,
  x: Node,
  y: Node,
): void {
  const { left, top } = pixelsOfTile(b, x, y);
  b.for(0, AttachmentIndex.Count, 1, (index) => {
    const surface = AttachmentLayout.at(
      b,
      b.address(pass.get('attachments'), index, AttachmentLayout.size),
    );
    const texelBytes = surface.get('texelBytes');
    const rowPitch = surface.get('rowPitch');
    const corner = b.address(b.address(surface.get('address'), top, rowPitch), left, texelBytes);
    b.for(0, b.mul(texelBytes, TILE_WIDTH), CACHE_LINE, (offset) => {
      const column = b.address(corner, offset);
      b.for(0, TILE_HEIGHT, 1, (row) => b.prefetch(b.address(column, row, rowPitch)));
    });
  });
}
