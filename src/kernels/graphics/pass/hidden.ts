// Where an opaque triangle fills a tile, all that was drawn there before can be left out.
import { Builder } from '../../../ir/builder.ts';
import { Func } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import { BatchLayout, DrawLayout, PassLayout, type RecordOf, TriangleLayout } from '../layouts.ts';
import { anyNegative, reachOf, setUpEdge } from '../pixel/edges.ts';
import { boundsOf, type Box, forEachTriangleInTile, intersect, pixelsOfTile } from '../tile-box.ts';

/** Backgrounds and panels are draws of a few triangles. Searching larger ones rarely pays. */
const MAX_SEARCHED_TRIANGLES = 16;
const ONE_SAMPLE = { samples: 1, sampleMask: 1, centered: false };

function ifFills(
  b: Builder,
  triangle: RecordOf<typeof TriangleLayout>,
  box: Box,
  then: () => void,
): void {
  const bounds = boundsOf(b, triangle);
  b.block((misses) => {
    const near = [b.sub(box.left, bounds.left), b.sub(box.top, bounds.top)];
    const far = [b.sub(bounds.right, box.right), b.sub(bounds.bottom, box.bottom)];
    b.jumpIf(anyNegative(b, [...near, ...far]), misses);
    const [across, down] = [b.sub(box.right, box.left), b.sub(box.bottom, box.top)];
    const lowest = [0, 1, 2].map((from) => {
      const edge = setUpEdge(b, ONE_SAMPLE, triangle, from, { x: box.left, y: box.top });
      return b.add(edge.value, reachOf(b, edge, across, down).lowest);
    });
    b.jumpIf(anyNegative(b, lowest), misses);
    then();
  });
}

/**
 * `skipHidden(pass, start, end, tileX, tileY)`. `start` holds the address of a list of the tile's
 * batches, and is moved on to the last batch that hides those before it.
 */
export function buildHiddenSkipper(): Func {
  const func = new Func('skip hidden', [Type.I64, Type.I64, Type.I64, Type.I32, Type.I32]);
  const b = new Builder(func);
  const [address, start, end, x, y] = func.params;
  const pass = PassLayout.at(b, address);
  const [left, top, right, bottom] = [0, 1, 2, 3].map((side) => pass.get('area', side));
  const box = intersect(b, { left, top, right, bottom }, pixelsOfTile(b, x, y));
  const first = b.load(Type.I64, start);
  const entry = b.variable(end);
  b.loop((done, next) => {
    entry.add(-8);
    b.jumpIf(b.le(entry.get(), first), done);
    const batch = BatchLayout.at(b, b.load(Type.I64, entry.get()), Access.ReadOnly);
    const count = batch.get('triangleCount');
    b.jumpIf(b.gt(count, MAX_SEARCHED_TRIANGLES), next);
    b.jumpIf(b.eq(DrawLayout.at(b, batch.get('draw'), Access.ReadOnly).get('hides'), 0), next);
    forEachTriangleInTile(b, batch, x, y, (index) => {
      const triangle = b.address(batch.get('triangles'), index, TriangleLayout.size);
      ifFills(b, TriangleLayout.at(b, triangle, Access.ReadOnly), box, () => {
        b.store(start, 0, entry.get());
        b.jump(done);
      });
    });
  });
  b.return();
  return func;
}
