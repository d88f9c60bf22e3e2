// Turns a batch's primitives into window-space triangles, LANES at a time.
import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { Statistic } from '../layouts.ts';
import { MAX_TRIANGLES_PER_PRIMITIVE } from '../limits.ts';
import { buildGeometryStage, type StageContext } from '../stage.ts';
import type { SetupState } from '../state.ts';
import { clipLines, clipTriangle, distanceTo, guardVolume, viewVolume } from './clip.ts';
import { depthBias, determinant, faceOf } from './polygon.ts';
import { identityOfLane, loadPrimitives, type Primitives } from './primitives.ts';
import { lineQuad, pointQuad } from './quads.ts';
import { TriangleWriter } from './triangle-writer.ts';
import { type ClipPoint, clipPointOf, type WindowPoint } from './viewport.ts';

interface Setup {
  readonly stage: StageContext;
  readonly state: SetupState;
  readonly writer: TriangleWriter;
}

function setUpTriangles({ stage, state, writer }: Setup, primitives: Primitives): void {
  const { b } = stage;
  const { points, viewport } = primitives;
  let mask = primitives.mask;
  let crosses = b.bool(false);
  for (const plane of guardVolume(b, state, viewport)) {
    const [d0, d1, d2] = points.map((point) => distanceTo(b, plane, point));
    mask = b.and(mask, b.ge(b.max(b.max(d0, d1), d2), 0));
    crosses = b.or(crosses, b.lt(b.min(b.min(d0, d1), d2), 0));
  }
  const clipEach = (): void =>
    b.forEachLane(mask, (lane) => {
      const identity = identityOfLane(stage, primitives, lane);
      const triangle = points.map((point) => clipPointOf((name) => b.extract(point[name], lane)));
      const fan = clipTriangle(b, guardVolume(b, state, identity.viewport), triangle);
      const projected = fan.points.map((point) => identity.viewport.project(point));
      writer.write({ mask: fan.mask, points: projected, identity });
    });
  b.rarely(b.any(b.and(mask, crosses)), clipEach, () => {
    const projected = points.map((point) => viewport.project(point));
    writer.write({ mask, points: projected, identity: primitives });
  });
}

/** What lines or points take from their primitive, and which of its vertices each lane starts at. */
interface Source {
  readonly mask: Node;
  readonly front: Node;
  readonly bias?: Node;
  vertex(following: number, value: (corner: number) => Node): Node;
}

function ownSource(b: Builder, { mask }: Primitives): Source {
  return { mask, front: b.bool(true), vertex: (following, value) => value(following) };
}

function depthSlope(b: Builder, points: readonly WindowPoint[]): Node {
  const [x, y, z] = (['x', 'y', 'depth'] as const).map((name) =>
    [1, 2].map((corner) => b.sub(points[corner][name], points[0][name])),
  );
  const size = (first: Node[], second: Node[]): Node =>
    b.abs(determinant(b, first[0], first[1], second[0], second[1]));
  return b.div(b.max(size(z, y), size(z, x)), b.max(size(x, y), 2 ** -60));
}

/** One triangle that is drawn as its edges or its vertices: each pair of lanes takes one. */
function polygonSource({ stage, state }: Setup, { mask, points, viewport }: Primitives): Source {
  const { b } = stage;
  // Unlike the projected area, this keeps its sign when a vertex is behind the viewer.
  const volume = points
    .map((point, corner) => {
      const [next, last] = [points[(corner + 1) % 3], points[(corner + 2) % 3]];
      return b.mul(point.w, determinant(b, next.x, last.x, next.y, last.y));
    })
    .reduce((sum, term) => b.add(sum, term));
  const { front, kept } = faceOf(stage, b.mul(volume, viewport.get('scale', 1)));
  const projected = points.map((point) => viewport.project(point));
  return {
    mask: b.and(b.and(mask, kept), b.lt(b.laneIndex(), 6)),
    front,
    bias:
      state.biasFormat === null
        ? undefined
        : depthBias(stage, state, projected, depthSlope(b, projected)),
    vertex: (following, value) => {
      const is = (corner: number): Node =>
        b.lanes(Type.Mask, (lane) => +(((lane >> 1) + following) % 3 === corner));
      return b.select(is(0), value(0), b.select(is(1), value(1), value(2)));
    },
  };
}

function setUpQuads(setup: Setup, primitives: Primitives): void {
  const { stage, state, writer } = setup;
  const { b } = stage;
  const ownShape = state.primitive === state.shape;
  const source = ownShape ? ownSource(b, primitives) : polygonSource(setup, primitives);
  const vertex = (following: number): ClipPoint =>
    clipPointOf((name) => source.vertex(following, (corner) => primitives.points[corner][name]));
  const project = (point: ClipPoint): WindowPoint => {
    const projected = primitives.viewport.project(point);
    return source.bias ? { ...projected, depth: b.add(projected.depth, source.bias) } : projected;
  };
  const write = (visible: Node, points: WindowPoint[]): void =>
    writer.write({
      mask: b.and(source.mask, visible),
      points,
      identity: primitives,
      front: source.front,
    });

  if (state.shape === 'line') {
    const { start, end, visible } = clipLines(b, viewVolume(b, state), vertex(0), vertex(1));
    write(
      visible,
      lineQuad(b, state, [project(start), project(end)], stage.state.get('lineWidth')),
    );
    return;
  }
  const center = vertex(0);
  const { pointSize } = state.header;
  const size =
    pointSize === null
      ? b.f32(1)
      : source.vertex(0, (corner) => primitives.word(Type.F32, corner, pointSize));
  const visible = viewVolume(b, state).reduce(
    (all, plane) => b.and(all, b.ge(distanceTo(b, plane, center), 0)),
    b.gt(center.w, 0),
  );
  write(visible, pointQuad(b, project(center), size, ownShape));
}

/** How many triangles one primitive can become. */
export function trianglesPerPrimitive({ primitive, shape }: SetupState): number {
  if (shape === 'triangle') return MAX_TRIANGLES_PER_PRIMITIVE;
  return primitive === 'triangle' ? 6 : 2;
}

export function buildSetup(state: SetupState): Func {
  return buildGeometryStage(`set up ${state.shape}s`, (stage) => {
    const { b, batch } = stage;
    const setup = { stage, state, writer: new TriangleWriter(stage, state) };
    const filled = state.shape === 'triangle';
    const lanesEach = filled ? 1 : state.primitive === 'triangle' ? LANES : 2;
    const count = batch.get('primitiveCount');
    b.for(0, count, LANES / lanesEach, (first) => {
      const primitives = loadPrimitives(stage, state, first, lanesEach);
      if (filled) setUpTriangles(setup, primitives);
      else setUpQuads(setup, primitives);
    });
    batch.set('triangleCount', setup.writer.count.get());
    stage.count(Statistic.ClippingInvocations, count);
    stage.count(Statistic.ClippingPrimitives, count);
  });
}
