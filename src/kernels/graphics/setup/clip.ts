import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { MAX_TRIANGLES_PER_PRIMITIVE } from '../limits.ts';
import type { SetupState } from '../state.ts';
import { CLIP_POINT_FIELDS, type ClipPoint, clipPointOf, type Viewport } from './viewport.ts';

/** A point is inside where `sign * point[axis] + w * point.w` is not negative. */
export interface ClipPlane {
  readonly axis: 'x' | 'y' | 'z';
  readonly sign: 1 | -1;
  readonly w: Node;
}

function between(b: Builder, axis: ClipPlane['axis'], low: Node, high: Node): ClipPlane[] {
  return [
    { axis, sign: 1, w: b.neg(low) },
    { axis, sign: -1, w: high },
  ];
}

function depthPlanes(b: Builder, state: SetupState): ClipPlane[] {
  return state.depthClip ? between(b, 'z', b.f32(state.negativeDepth ? -1 : 0), b.f32(1)) : [];
}

export function viewVolume(b: Builder, state: SetupState): ClipPlane[] {
  const sides = (['x', 'y'] as const).flatMap((axis) => between(b, axis, b.f32(-1), b.f32(1)));
  return [...depthPlanes(b, state), ...sides];
}

/** The view volume with its sides moved out to the guard band. The scissor does the rest. */
export function guardVolume(b: Builder, state: SetupState, viewport: Viewport): ClipPlane[] {
  return [
    ...depthPlanes(b, state),
    ...between(b, 'x', viewport.get('guard', 0), viewport.get('guard', 2)),
    ...between(b, 'y', viewport.get('guard', 1), viewport.get('guard', 3)),
  ];
}

export function distanceTo(b: Builder, plane: ClipPlane, point: ClipPoint): Node {
  const value = point[plane.axis];
  return b.fma(plane.w, point.w, plane.sign > 0 ? value : b.neg(value));
}

/** The part of each lane's line that is inside all planes, and where there is any. */
export function clipLines(
  b: Builder,
  planes: readonly ClipPlane[],
  start: ClipPoint,
  end: ClipPoint,
): { start: ClipPoint; end: ClipPoint; visible: Node } {
  let cutFromStart = b.f32(0);
  let cutFromEnd = b.f32(0);
  for (const plane of planes) {
    const [atStart, atEnd] = [start, end].map((point) => distanceTo(b, plane, point));
    const cut = (here: Node, there: Node): Node =>
      b.select(b.lt(here, 0), b.div(here, b.sub(here, b.max(there, 0))), 0);
    cutFromStart = b.max(cutFromStart, cut(atStart, atEnd));
    cutFromEnd = b.max(cutFromEnd, cut(atEnd, atStart));
  }
  const move = (from: ClipPoint, to: ClipPoint, share: Node): ClipPoint =>
    clipPointOf((name) => b.fma(b.sub(to[name], from[name]), share, from[name]));
  return {
    start: move(start, end, cutFromStart),
    end: move(end, start, cutFromEnd),
    visible: b.lt(b.add(cutFromStart, cutFromEnd), 1),
  };
}

/** A polygon's point is one vector: the fields of a ClipPoint, in order. */
const POINT_BYTES = LANES * 4;
/** Rounding can make a polygon concave, which gives it more points than in theory. */
const MAX_POINTS = 16;

/** Stores each plane as its four coefficients. */
function storePlanes(b: Builder, planes: readonly ClipPlane[]): Node {
  const table = b.stackSlot(planes.length * 16);
  planes.forEach(({ axis, sign, w }, index) => {
    ['x', 'y', 'z'].forEach((name, at) => {
      b.store(table, index * 16 + at * 4, b.f32(name === axis ? sign : 0));
    });
    b.store(table, index * 16 + 12, w);
  });
  return table;
}

/** Copies to `output` the part of a polygon that is inside a plane, and gives its point count. */
function clipToPlane(b: Builder, plane: Node, input: Node, count: Node, output: Node): Node {
  const written = b.variable(b.i32(0));
  const append = (point: Node): void => {
    b.store(b.address(output, written.get(), POINT_BYTES), 0, point);
    written.set(b.min(b.add(written.get(), 1), MAX_POINTS - 1));
  };
  const read = (index: Node): { point: Node; distance: Node } => {
    const address = b.address(input, index, POINT_BYTES);
    const distance = [0, 4, 8, 12].reduce(
      (sum, at) => b.fma(b.load(Type.F32, plane, at), b.load(Type.F32, address, at), sum),
      b.f32(0),
    );
    return { point: b.load(Type.VF32, address), distance };
  };
  b.for(0, count, 1, (index) => {
    const following = b.add(index, 1);
    const here = read(index);
    const next = read(b.select(b.eq(following, count), 0, following));
    const hereInside = b.ge(here.distance, 0);
    b.if(hereInside, () => append(here.point));
    b.if(b.xor(hereInside, b.ge(next.distance, 0)), () => {
      // Always from the inside out, so that triangles that share the edge get the same point.
      const pick = (name: 'point' | 'distance'): Node[] => [
        b.select(hereInside, here[name], next[name]),
        b.select(hereInside, next[name], here[name]),
      ];
      const [inside, outside] = pick('point');
      const [near, far] = pick('distance');
      append(b.fma(b.sub(outside, inside), b.div(near, b.sub(near, far)), inside));
    });
  });
  return written.get();
}

/** Clips one triangle, given as scalars, and returns what is left as a fan: a triangle in each lane. */
export function clipTriangle(
  b: Builder,
  planes: readonly ClipPlane[],
  triangle: readonly ClipPoint[],
): { points: ClipPoint[]; mask: Node } {
  const table = storePlanes(b, planes);
  const input = b.variable(b.stackSlot(MAX_POINTS * POINT_BYTES));
  const output = b.variable(b.stackSlot(MAX_POINTS * POINT_BYTES));
  const count = b.variable(b.i32(3));
  triangle.forEach((point, index) => {
    b.store(input.get(), index * POINT_BYTES, b.constant(Type.VF32, 0));
    CLIP_POINT_FIELDS.forEach((name, at) => {
      b.store(input.get(), index * POINT_BYTES + at * 4, point[name]);
    });
  });
  b.for(0, planes.length, 1, (index, done) => {
    const [from, to] = [input.get(), output.get()];
    count.set(clipToPlane(b, b.address(table, index, 16), from, count.get(), to));
    input.set(to);
    output.set(from);
    b.jumpIf(b.lt(count.get(), 3), done);
  });

  const polygon = input.get();
  const offsets = [
    b.i32(0),
    b.lanes(Type.VI32, (lane) => (lane + 1) * POINT_BYTES),
    b.lanes(Type.VI32, (lane) => (lane + 2) * POINT_BYTES),
  ];
  return {
    points: offsets.map((each) =>
      clipPointOf((_, at) => b.gather(Type.F32, polygon, each, at * 4)),
    ),
    mask: b.lt(b.laneIndex(), b.min(b.sub(count.get(), 2), MAX_TRIANGLES_PER_PRIMITIVE)),
  };
}
