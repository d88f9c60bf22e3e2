// Points of a patch's domain are named by small integers, so that equal ones are shaded once.
import type { Builder, Operand } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import type { PatchLayout, RecordOf } from '../layouts.ts';
import type { TessellatorState } from '../state.ts';

export type Patch = RecordOf<typeof PatchLayout>;

/** Where the inner levels are among a patch's six. */
export const INNER_U = 4;
export const INNER_V = 5;

/** Coordinates are fixed point, so that x and 1 - x are both exact, and neighbouring patches meet. */
const ONE = 2 ** 23;

export const NEXT_COLUMN = 1;
export const NEXT_ROW = 1 << 8;

function packBytes(b: Builder, bytes: readonly Operand[]): Node {
  return bytes.reduce<Node>((all, byte, index) => b.add(all, b.shl(byte, 8 * index)), b.i32(0));
}

/** A point of a quad or an isoline: its steps along u and v, and the levels that they are counted in. */
export function gridPoint(
  b: Builder,
  u: Operand,
  v: Operand,
  uLevel: Operand,
  vLevel: Operand,
): Node {
  return packBytes(b, [u, v, uLevel, vLevel]);
}

/** The first point of a triangle's edge, in ring 0 (the outline) or one further in. */
export function ringPoint(b: Builder, ring: Operand, edge: Operand): Node {
  return packBytes(b, [0, ring, edge]);
}

/** A triangle's edges run from w to u, to v and back, and each has the level of the corner that it faces. */
export function edgeLevel(b: Builder, edge: Node): Node {
  return b.select(b.eq(edge, 2), 0, b.add(edge, 1));
}

/** Where `step` segments of a level end. The two short segments of fractional spacing are the outermost. */
function positionAlong(b: Builder, patch: Patch, level: Node, step: Node): Node {
  const lookUp = (name: 'segments' | 'lengths', type: Type): Node =>
    b.permute(b.load(type, patch.addressOf(name), 0, Access.Constant), level);
  const segments = lookUp('segments', Type.VI32);
  const nearer = b.min(step, b.sub(segments, step));
  const fromMiddle = b.div(
    b.toFloat(b.sub(segments, b.shl(nearer, 1))),
    lookUp('lengths', Type.VF32),
  );
  const position = b.select(b.eq(nearer, 0), 0, b.roundToInt(b.fma(fromMiddle, -ONE / 2, ONE / 2)));
  return b.select(b.eq(nearer, step), position, b.sub(ONE, position));
}

function triangleCoordinates(
  b: Builder,
  patch: Patch,
  [step, ring, edge]: readonly Node[],
): Node[] {
  const level = b.select(b.eq(ring, 0), edgeLevel(b, edge), INNER_U);
  const along = positionAlong(b, patch, level, b.add(step, ring));
  const inset = positionAlong(b, patch, b.i32(INNER_U), ring);
  // Rounded up, so that the centre's coordinates are not above a third.
  const third = b.divU(b.add(inset, 2), 3);
  const [rising, steady, falling] = [along, inset, b.sub(ONE, along)].map((each) =>
    b.sub(each, third),
  );
  return [0, 1, 2].map((axis) =>
    b.select(b.eq(edge, axis), rising, b.select(b.eq(edge, (axis + 1) % 3), falling, steady)),
  );
}

/** TessCoord. */
export function domainCoordinates(
  b: Builder,
  domain: TessellatorState['domain'],
  patch: Patch,
  points: Node,
): Node[] {
  const bytes = [0, 8, 16, 24].map((shift) => b.and(b.shrU(points, shift), 0xff));
  const [u, v, uLevel, vLevel] = bytes;
  const fixed =
    domain === 'triangles'
      ? triangleCoordinates(b, patch, bytes)
      : [positionAlong(b, patch, uLevel, u), positionAlong(b, patch, vLevel, v), b.i32(0)];
  return fixed.map((coordinate) => b.mul(b.toFloat(coordinate), 1 / ONE));
}
