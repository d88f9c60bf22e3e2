// Lines and points become quads. Even lanes hold a quad's first triangle, and odd lanes its second.
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Type } from '../../../ir/types.ts';
import { MAX_LINE_WIDTH, MAX_POINT_SIZE, SUBPIXELS } from '../limits.ts';
import type { SetupState } from '../state.ts';
import type { WindowPoint } from './viewport.ts';

/** For each corner of the two triangles: whether it is at the quad's far end, and on its far side. */
const QUAD_CORNERS = [
  { farEnd: [0, 0], farSide: [0, 0] },
  { farEnd: [1, 1], farSide: [0, 1] },
  { farEnd: [1, 0], farSide: [1, 1] },
];

function byTriangle(b: Builder, type: Type, values: readonly number[]): Node {
  if (values[0] === values[1]) return b.constant(type, values[0]);
  return b.lanes(type, (lane) => values[lane & 1]);
}

/** Both sides of a quad move by the same whole number of subpixels, so that it keeps its size. */
function toSubpixels(b: Builder, value: Node): Node {
  return b.mul(b.round(b.mul(value, SUBPIXELS)), 1 / SUBPIXELS);
}

export function pointQuad(
  b: Builder,
  center: WindowPoint,
  size: Node,
  withCoordinates: boolean,
): WindowPoint[] {
  const width = b.clamp(size, 1, MAX_POINT_SIZE);
  return QUAD_CORNERS.map(({ farEnd, farSide }) => {
    const [s, t] = [farEnd, farSide].map((each) => byTriangle(b, Type.VF32, each));
    const place = (middle: Node, along: Node): Node => b.fma(b.sub(along, 0.5), width, middle);
    const corner = { ...center, x: place(center.x, s), y: place(center.y, t) };
    if (!withCoordinates) return corner;
    // All three vertices of a point are one, which leaves the weights free to carry PointCoord.
    return { ...corner, weight1: b.mul(s, center.inverseW), weight2: b.mul(t, center.inverseW) };
  });
}

interface Outline {
  readonly start: WindowPoint;
  readonly end: WindowPoint;
  /** From one side to the other. */
  readonly across: { readonly x: Node; readonly y: Node };
}

function rectangle(b: Builder, start: WindowPoint, end: WindowPoint, width: Node): Outline {
  const [dx, dy] = [b.sub(end.x, start.x), b.sub(end.y, start.y)];
  const scale = b.div(width, b.sqrt(b.max(b.fma(dx, dx, b.mul(dy, dy)), 2 ** -60)));
  return { start, end, across: { x: b.mul(b.neg(dy), scale), y: b.mul(dx, scale) } };
}

/** A parallelogram that covers the pixels whose diamonds the line leaves. */
function bresenham(b: Builder, start: WindowPoint, end: WindowPoint, width: Node): Outline {
  const [dx, dy] = [b.sub(end.x, start.x), b.sub(end.y, start.y)];
  const xMajor = b.ge(b.abs(dx), b.abs(dy));
  const length = b.select(xMajor, dx, dy);
  const forward = b.select(b.lt(length, 0), b.f32(-1), 1);
  const whole = b.max(b.round(width), 1);
  // A wide line is a thin one, moved to its first row or column.
  const minorShift = b.mul(b.sub(whole, 1), 0.5);

  /** Moves an end to the pixel edge before the first diamond that the line has yet to leave. */
  const toPixelEdge = (point: WindowPoint): WindowPoint => {
    const major = b.select(xMajor, point.x, point.y);
    const minor = b.sub(b.select(xMajor, point.y, point.x), minorShift);
    const fromCenter = (value: Node): Node => b.sub(b.sub(value, b.floor(value)), 0.5);
    const past = b.mul(fromCenter(major), forward);
    const inside = b.lt(b.add(b.abs(past), b.abs(fromCenter(minor))), 0.5);
    const step = b.select(b.or(inside, b.lt(past, 0)), b.f32(-0.5), 0.5);
    const moved = b.mul(b.sub(step, past), forward);
    const share = b.select(b.eq(length, 0), 0, b.div(moved, length));
    const along = (name: keyof WindowPoint): Node =>
      b.fma(b.sub(end[name], start[name]), share, point[name]);
    return mapWindowPoint(along);
  };
  const across = { x: b.select(xMajor, 0, whole), y: b.select(xMajor, whole, 0) };
  return { start: toPixelEdge(start), end: toPixelEdge(end), across };
}

function mapWindowPoint(field: (name: keyof WindowPoint) => Node): WindowPoint {
  const names = ['x', 'y', 'depth', 'inverseW', 'weight1', 'weight2'] as const;
  const [x, y, depth, inverseW, weight1, weight2] = names.map(field);
  return { x, y, depth, inverseW, weight1, weight2 };
}

export function lineQuad(
  b: Builder,
  state: SetupState,
  [from, to]: readonly WindowPoint[],
  lineWidth: Node,
): WindowPoint[] {
  const outline = state.lineMode === 'bresenham' ? bresenham : rectangle;
  const { start, end, across } = outline(b, from, to, b.clamp(lineWidth, 1, MAX_LINE_WIDTH));
  return QUAD_CORNERS.map(({ farEnd, farSide }) => {
    const atEnd = b.ne(byTriangle(b, Type.VI32, farEnd), 0);
    const point = mapWindowPoint((name) => b.select(atEnd, end[name], start[name]));
    const side = b.sub(byTriangle(b, Type.VF32, farSide), 0.5);
    const place = (axis: 'x' | 'y'): Node =>
      b.add(toSubpixels(b, point[axis]), toSubpixels(b, b.mul(side, across[axis])));
    return { ...point, x: place('x'), y: place('y') };
  });
}
