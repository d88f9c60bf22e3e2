import type { Builder, Operand } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Type } from '../../../ir/types.ts';
import type { RecordOf, TriangleLayout } from '../layouts.ts';
import { SUBPIXEL_BITS, SUBPIXELS } from '../limits.ts';
import { SAMPLE_GRID_BITS, samplePattern } from '../samples.ts';
import type { CoverageState } from '../state.ts';

/** No edge function changes by this much within a tile, so clamping to it keeps every sign. */
const FAR_FROM_EDGE = 2 ** 30;

/** An edge function in units that make it step by whole numbers. Inside is not negative. */
export interface Edge {
  readonly stepX: Node;
  readonly stepY: Node;
  /** At the first sample of the origin pixel. */
  readonly value: Node;
  /** From the first sample to each. */
  readonly toSample: readonly Node[];
}

export function setUpEdge(
  b: Builder,
  state: CoverageState,
  triangle: RecordOf<typeof TriangleLayout>,
  from: number,
  origin: { x: Node; y: Node },
): Edge {
  const [x0, y0, x1, y1] = [from, (from + 1) % 3].flatMap((corner) => [
    triangle.get('corners', 2 * corner),
    triangle.get('corners', 2 * corner + 1),
  ]);
  const stepX = b.sub(y0, y1);
  const stepY = b.sub(x1, x0);
  const pattern = samplePattern(state.centered ? 1 : state.samples);
  const grid = SUBPIXEL_BITS - SAMPLE_GRID_BITS;
  const term = (step: Node, pixel: Node, sample: number, corner: Node): Node => {
    const distance = b.sub(b.add(b.shl(pixel, SUBPIXEL_BITS), sample << grid), corner);
    return b.mul(b.convert(step, Type.I64), b.convert(distance, Type.I64));
  };
  // A sample exactly on an edge is inside only if that is a left or a top edge.
  const topLeft = b.gt(b.add(stepX, b.select(b.gt(stepY, 0), 1, 0)), 0);
  const exact = b.add(
    term(stepX, origin.x, pattern.x[0], x0),
    term(stepY, origin.y, pattern.y[0], y0),
  );
  const biased = b.sub(exact, b.convertU(b.select(topLeft, 0, 1), Type.I64));
  const value = b.toInt(b.clamp(b.shrS(biased, SUBPIXEL_BITS), -FAR_FROM_EDGE, FAR_FROM_EDGE));

  const remainder = b.shrU(b.and(b.toInt(biased), SUBPIXELS - 1), grid);
  const toSample = pattern.x.map((x, sample) => {
    if (sample === 0) return b.i32(0);
    const moved = b.mulAdd(stepX, x - pattern.x[0], b.mul(stepY, pattern.y[sample] - pattern.y[0]));
    return b.shrS(b.add(moved, remainder), SAMPLE_GRID_BITS);
  });
  return { stepX, stepY, value, toSample };
}

/** How far an edge function gets from its value, over all samples of a box of pixels. */
export function reachOf(
  b: Builder,
  { stepX, stepY, toSample }: Edge,
  across: Operand,
  down: Operand,
): { lowest: Node; highest: Node } {
  const extreme = (pick: (first: Node, second: Operand) => Node): Node => {
    const pixels = b.add(pick(b.mul(stepX, across), 0), pick(b.mul(stepY, down), 0));
    return b.add(
      pixels,
      toSample.reduce((all, each) => pick(all, each)),
    );
  };
  return { lowest: extreme((p, q) => b.min(p, q)), highest: extreme((p, q) => b.max(p, q)) };
}
