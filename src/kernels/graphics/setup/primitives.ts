import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { loadRecords } from '../../../ir/transpose.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { CORNER_BYTES } from '../geometry/corners.ts';
import { ProgramLayout } from '../layouts.ts';
import type { StageContext } from '../stage.ts';
import { type SetupState, SHAPE_CORNERS } from '../state.ts';
import { STREAM_SHIFT } from '../vertex-layout.ts';
import { type ClipPoint, Viewport } from './viewport.ts';

/** What each triangle that comes from a primitive inherits. */
export interface Identity {
  /** Within the batch. */
  readonly primitive: Node;
  /** Of the three vertex records, within the batch's. */
  readonly vertexOffsets: readonly Node[];
  readonly layer: Node;
  readonly viewport: Viewport;
}

/** A primitive in each lane. A line repeats its second vertex, and a point its only one. */
export interface Primitives extends Identity {
  readonly mask: Node;
  readonly points: readonly ClipPoint[];
  /** A word of one corner's vertex record. */
  word(type: Type, corner: number, index: number): Node;
}

/** Infinity times zero is NaN, and NaN survives a sum. */
function allFinite(b: Builder, points: readonly ClipPoint[]): Node {
  const values = points.flatMap(({ x, y, z, w }) => [x, y, z, w]);
  return b.eq(
    values.reduce((sum, value) => b.fma(value, 0, sum), b.f32(0)),
    0,
  );
}

/** Loads the primitives from `first` on, each into `lanesEach` adjacent lanes. */
export function loadPrimitives(
  stage: StageContext,
  state: SetupState,
  first: Node,
  lanesEach: number,
): Primitives {
  const { b, batch } = stage;
  const { header } = state;
  const stride = ProgramLayout.at(b, batch.get('program')).get('vertexStride');
  const vertices = batch.get('vertices');
  const firstRecord = b.address(batch.get('corners'), first, CORNER_BYTES);
  const recordOf = (lane: number): number => Math.floor(lane / lanesEach);
  const records = Array.from({ length: LANES }, (_, lane) =>
    b.address(firstRecord, recordOf(lane) * CORNER_BYTES),
  );
  const vertexOffsets = loadRecords(b, Type.I32, records)
    .slice(0, 3)
    .map((number) => b.mul(number, stride));

  const distinct = Array.from({ length: SHAPE_CORNERS[state.primitive] }, (_, corner) => {
    const addresses = records.map((record) =>
      b.address(vertices, b.mul(b.load(Type.I32, record, corner * 4), stride)),
    );
    const [x, y, z, w] = loadRecords(b, Type.F32, addresses);
    return {
      x,
      y,
      z,
      w,
      weight1: b.f32(corner === 1 ? 1 : 0),
      weight2: b.f32(corner === 2 ? 1 : 0),
    };
  });
  const word = (type: Type, corner: number, index: number): Node =>
    b.gather(type, vertices, vertexOffsets[corner], index * 4);
  const provoking = (index: number | null, last: Node, otherwise: Node): Node =>
    index === null ? otherwise : b.minU(word(Type.I32, state.provokingLast ? 2 : 0, index), last);

  const primitive = b.add(b.lanes(Type.VI32, recordOf), first);
  let mask = b.and(b.lt(primitive, batch.get('primitiveCount')), allFinite(b, distinct));
  if (header.tag !== null) {
    mask = b.and(mask, b.eq(b.shrU(word(Type.I32, 0, header.tag), STREAM_SHIFT), state.stream));
  }
  for (const index of [...header.cullDistances, ...header.clipDistances]) {
    const outside = distinct.map((_, corner) => b.lt(word(Type.F32, corner, index), 0));
    mask = b.andNot(
      mask,
      outside.reduce((all, each) => b.and(all, each)),
    );
  }
  return {
    mask,
    points: distinct,
    word,
    primitive,
    vertexOffsets,
    layer: provoking(header.layer, stage.pass.get('lastLayer'), batch.get('view')),
    viewport: new Viewport(
      stage,
      provoking(header.viewport, stage.state.get('lastViewport'), b.i32(0)),
    ),
  };
}

/** One lane's identity, for every lane. */
export function identityOfLane(stage: StageContext, identity: Identity, lane: Node): Identity {
  const { b } = stage;
  return {
    primitive: b.extract(identity.primitive, lane),
    vertexOffsets: identity.vertexOffsets.map((offset) => b.extract(offset, lane)),
    layer: b.extract(identity.layer, lane),
    viewport: new Viewport(stage, b.extract(identity.viewport.index, lane)),
  };
}
