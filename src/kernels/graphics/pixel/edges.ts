import type { Builder, Operand } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { LANES, Type } from '../../../ir/types.ts';
import type { RecordOf, TriangleLayout } from '../layouts.ts';
import { SUBPIXEL_BITS, SUBPIXELS } from '../limits.ts';
import { SAMPLE_GRID_BITS, samplePattern } from '../samples.ts';
import type { CoverageState } from '../state.ts';

/** No edge function changes by this much within a tile, so clamping to it keeps every sign. */
const FAR_FROM_EDGE = 2 ** 30;
/** With corners this many subpixels away at most, an edge function fits in 32 bits. */
const NEAR = 2 ** 15 - 1;
const GRID_SHIFT = SUBPIXEL_BITS - SAMPLE_GRID_BITS;

/** An edge function in units that make it step by whole numbers. Inside is not negative. */
export interface Edge {
  readonly stepX: Node;
  readonly stepY: Node;
  /** At the first sample of the origin pixel. */
  readonly value: Node;
  /** From the first sample to each. */
  readonly toSample: readonly Node[];
}

type Point = { readonly x: Node; readonly y: Node };
type Triangle = RecordOf<typeof TriangleLayout>;

function patternOf(state: CoverageState): ReturnType<typeof samplePattern> {
  return samplePattern(state.centered ? 1 : state.samples);
}

/** Where a pixel's first sample is, in subpixels. */
function firstSample(b: Builder, state: CoverageState, pixel: Point, axis: 'x' | 'y'): Node {
  return b.add(b.shl(pixel[axis], SUBPIXEL_BITS), patternOf(state)[axis][0] << GRID_SHIFT);
}

/** A sample exactly on an edge is inside only if that is a left or a top edge. Gives 0 for those, else 1. */
function biasOf(b: Builder, stepX: Node, stepY: Node): Node {
  return b.select(b.gt(b.add(stepX, b.select(b.gt(stepY, 0), 1, 0)), 0), 0, 1);
}

/** `biased` is the edge function at the first sample, in subpixels. Only its low bits count. */
function sampleSteps(
  b: Builder,
  state: CoverageState,
  stepX: Node,
  stepY: Node,
  biased: Node,
): Node[] {
  const pattern = patternOf(state);
  const remainder = b.shrU(b.and(biased, SUBPIXELS - 1), GRID_SHIFT);
  return pattern.x.map((x, sample) => {
    if (sample === 0) return b.i32(0);
    const moved = b.mulAdd(stepX, x - pattern.x[0], b.mul(stepY, pattern.y[sample] - pattern.y[0]));
    return b.shrS(b.add(moved, remainder), SAMPLE_GRID_BITS);
  });
}

/** The edge that starts at corner `from`, as scalars. */
export function setUpEdge(
  b: Builder,
  state: CoverageState,
  triangle: Triangle,
  from: number,
  origin: Point,
): Edge {
  const [x0, y0, x1, y1] = [from, (from + 1) % 3].flatMap((corner) => [
    triangle.get('corners', 2 * corner),
    triangle.get('corners', 2 * corner + 1),
  ]);
  const stepX = b.sub(y0, y1);
  const stepY = b.sub(x1, x0);
  const term = (step: Node, axis: 'x' | 'y', corner: Node): Node => {
    const distance = b.sub(firstSample(b, state, origin, axis), corner);
    return b.mul(b.convert(step, Type.I64), b.convert(distance, Type.I64));
  };
  const exact = b.add(term(stepX, 'x', x0), term(stepY, 'y', y0));
  const biased = b.sub(exact, b.convertU(biasOf(b, stepX, stepY), Type.I64));
  const value = b.toInt(b.clamp(b.shrS(biased, SUBPIXEL_BITS), -FAR_FROM_EDGE, FAR_FROM_EDGE));
  return { stepX, stepY, value, toSample: sampleSteps(b, state, stepX, stepY, b.toInt(biased)) };
}

/** A triangle's corners as seen from a pixel: x and y in turn, in the first six lanes. */
export class Corners {
  private readonly distances: Node;

  constructor(
    private readonly b: Builder,
    private readonly state: CoverageState,
    triangle: Triangle,
    origin: Point,
  ) {
    const [x, y] = [firstSample(b, state, origin, 'x'), firstSample(b, state, origin, 'y')];
    const sample = b.shuffle(b.splat(x), y, (lane) => lane + (lane & 1) * LANES);
    this.distances = b.sub(
      b.load(Type.VI32, triangle.addressOf('corners'), 0, Access.ReadOnly),
      sample,
    );
  }

  areNear(): Node {
    const { b } = this;
    const far = b.maskBits(b.gt(b.abs(this.distances), NEAR));
    return b.eq(b.and(far, 0b111111), 0);
  }

  /** What `setUpEdge` gives, for corners that are near. The three share each instruction, and come as splats. */
  edges(): Edge[] {
    const { b, distances } = this;
    const swap = (pairs: Node): Node => b.swizzle(pairs, (lane) => lane ^ 1);
    const nextSwapped = b.swizzle(distances, (lane) => ((lane + 2) % 6) ^ 1);
    const stepX = b.sub(swap(distances), nextSwapped);
    const stepY = b.neg(swap(stepX));
    const products = b.mul(distances, nextSwapped);
    const biased = b.sub(b.sub(products, swap(products)), biasOf(b, stepX, stepY));
    const value = b.shrS(biased, SUBPIXEL_BITS);
    const toSample = sampleSteps(b, this.state, stepX, stepY, biased);
    return [0, 1, 2].map((edge) => {
      const pick = (all: Node): Node => b.swizzle(all, () => 2 * edge);
      return {
        stepX: pick(stepX),
        stepY: pick(stepY),
        value: pick(value),
        toSample: toSample.map(pick),
      };
    });
  }
}

export function anyNegative(b: Builder, values: readonly Node[]): Node {
  const signs = values.reduce((all, each) => b.or(all, each));
  return b.lt(signs, 0);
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
