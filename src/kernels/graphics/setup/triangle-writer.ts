import type { Builder, Variable } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { storeRecords } from '../../../ir/transpose.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { claimLinesAhead } from '../claim-lines.ts';
import { TriangleFlags, TriangleLayout } from '../layouts.ts';
import {
  GUARD_BAND,
  MAX_FRAMEBUFFER_SIZE,
  MAX_POINT_SIZE,
  SUBPIXEL_BITS,
  SUBPIXELS,
} from '../limits.ts';
import { SAMPLE_GRID_BITS, samplePattern } from '../samples.ts';
import type { StageContext } from '../stage.ts';
import type { SetupState } from '../state.ts';
import { type Box, intersect, packTileBox, tilesOfPixels } from '../tile-box.ts';
import { depthBias, determinant, faceOf } from './polygon.ts';
import type { Identity } from './primitives.ts';
import type { WindowPoint } from './viewport.ts';

/** Clipping keeps positions inside these, but for rounding and for infinite results. */
const LOWEST = -(GUARD_BAND + MAX_POINT_SIZE / 2) * SUBPIXELS;
const HIGHEST = MAX_FRAMEBUFFER_SIZE * SUBPIXELS - LOWEST;

/** A triangle in each lane. */
export interface Triangles {
  readonly mask: Node;
  readonly points: readonly WindowPoint[];
  readonly identity: Identity;
  /** The facing of the line or point that they draw. A filled triangle has its own. */
  readonly front?: Node;
}

/** Positions in whole subpixels, which F32 holds exactly. */
interface Snapped {
  readonly x: readonly Node[];
  readonly y: readonly Node[];
}

function snap(b: Builder, points: readonly WindowPoint[]): Snapped {
  const along = (axis: 'x' | 'y'): Node[] =>
    points.map((point) =>
      b.splat(b.clamp(b.round(b.mul(point[axis], SUBPIXELS)), LOWEST, HIGHEST)),
    );
  return { x: along('x'), y: along('y') };
}

/** The pixels that have a sample within the triangle's extent. */
function pixelBounds(b: Builder, { x, y }: Snapped, samples: number): Box {
  const span = ([p0, p1, p2]: readonly Node[], positions: readonly number[]): Node[] => {
    const offsets = positions.map((at) => at << (SUBPIXEL_BITS - SAMPLE_GRID_BITS));
    const low = b.add(b.toInt(b.min(b.min(p0, p1), p2)), SUBPIXELS - 1 - Math.max(...offsets));
    const high = b.sub(b.toInt(b.max(b.max(p0, p1), p2)), Math.min(...offsets) + 1);
    return [b.shrS(low, SUBPIXEL_BITS), b.shrS(high, SUBPIXEL_BITS)];
  };
  const [left, right] = span(x, samplePattern(samples).x);
  const [top, bottom] = span(y, samplePattern(samples).y);
  return { left, top, right, bottom };
}

function packFlags(b: Builder, { viewport, layer, primitive }: Identity, front: Node): Node {
  return [
    b.shl(viewport.index, TriangleFlags.viewport.shift),
    b.shl(layer, TriangleFlags.layer.shift),
    b.shl(primitive, TriangleFlags.primitive.shift),
  ].reduce((all, field) => b.or(all, field), b.select(front, 1, 0));
}

/** Culls triangles, and appends the rest to the batch in lane order. */
export class TriangleWriter {
  readonly count: Variable;
  private readonly b: Builder;
  /** Lanes without a triangle write here, which is cheaper than skipping them. */
  private readonly discarded: Node;

  constructor(
    private readonly stage: StageContext,
    private readonly state: SetupState,
  ) {
    this.b = stage.b;
    this.count = this.b.variable(this.b.i32(0));
    this.discarded = this.b.stackSlot(TriangleLayout.size);
  }

  write({ mask, points, identity, front }: Triangles): void {
    const { b, stage, state } = this;
    const snapped = snap(b, points);
    const [dx1, dx2, dy1, dy2] = [snapped.x, snapped.y].flatMap(([p0, p1, p2]) => [
      b.sub(p1, p0),
      b.sub(p2, p0),
    ]);
    const area = determinant(b, dx1, dx2, dy1, dy2);
    const face = front ? { front, kept: mask } : faceOf(stage, area);
    const scissor = identity.viewport.scissor(front ? 'scissor' : 'triangleScissor');
    const bounds = intersect(b, pixelBounds(b, snapped, state.samples), scissor);
    const visible = [
      face.kept,
      b.ne(area, 0),
      b.le(bounds.left, bounds.right),
      b.le(bounds.top, bounds.bottom),
    ].reduce((all, each) => b.and(all, each), mask);

    b.if(b.any(visible), () => {
      const inverseArea = b.div(1, area);
      const [xOf1, xOf2, yOf1, yOf2] = [dy2, b.neg(dy1), b.neg(dx2), dx1].map((side) =>
        b.mul(side, inverseArea),
      );
      const plane = (name: keyof WindowPoint): Node[] => {
        const origin = points[0][name];
        const [to1, to2] = [1, 2].map((corner) => b.sub(points[corner][name], origin));
        return [origin, b.fma(to1, xOf1, b.mul(to2, xOf2)), b.fma(to1, yOf1, b.mul(to2, yOf2))];
      };
      const depth = plane('depth');
      if (state.biasFormat !== null && !front) {
        const slope = b.mul(b.max(b.abs(depth[1]), b.abs(depth[2])), SUBPIXELS);
        depth[0] = b.add(depth[0], depthBias(stage, state, points, slope));
      }
      const clockwise = b.gt(area, 0);
      const corner = (index: number, mirrored: number): Node[] =>
        [snapped.x, snapped.y].map((each) =>
          b.toInt(b.select(clockwise, each[index], each[mirrored])),
        );
      const pixel = (x: Node, y: Node): Node => b.or(x, b.shl(y, 16));
      const [vertex0, vertex1, vertex2] = identity.vertexOffsets;
      this.append(visible, packTileBox(b, tilesOfPixels(b, bounds)), [
        [...corner(0, 0), ...corner(1, 2)],
        [...corner(2, 1), pixel(bounds.left, bounds.top), pixel(bounds.right, bounds.bottom)],
        [...depth, packFlags(b, identity, face.front)],
        [...plane('inverseW'), vertex0],
        [...plane('weight1'), vertex1],
        [...plane('weight2'), vertex2],
      ]);
    });
  }

  /** `rows` are the words of a TriangleLayout record, in fours. */
  private append(mask: Node, tileBoxes: Node, rows: readonly Node[][]): void {
    const { b, stage } = this;
    const bits = b.maskBits(mask);
    const [triangles, boxes] = [stage.batch.get('triangles'), stage.batch.get('tileBoxes')];
    claimLinesAhead(
      b,
      b.address(triangles, this.count.get(), TriangleLayout.size),
      LANES * TriangleLayout.size,
    );
    const addresses = Array.from({ length: LANES }, (_, lane) => {
      const index = this.count.get();
      const kept = b.and(b.shrU(bits, lane), 1);
      b.store(b.address(boxes, index, 4), 0, b.extract(tileBoxes, lane));
      this.count.add(kept);
      return b.select(
        b.ne(kept, 0),
        b.address(triangles, index, TriangleLayout.size),
        this.discarded,
      );
    });
    rows.forEach((row, index) => {
      const words = row.map((word) => b.bitcast(word, Type.F32));
      storeRecords(b, addresses, index * 16, words);
    });
  }
}
