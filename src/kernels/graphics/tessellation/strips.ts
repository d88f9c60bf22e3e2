// Every domain is a list of strips, each between an outer and an inner row of points.
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import type { TessellatorState } from '../state.ts';
import {
  edgeLevel,
  gridPoint,
  INNER_U,
  INNER_V,
  NEXT_COLUMN,
  NEXT_ROW,
  type Patch,
  ringPoint,
} from './domain.ts';

/** The inner row is to the left of the outer one, so that triangles have a positive area. */
export interface Strip {
  /** How many triangles, lines or points it makes. Lines and points lie on the outer row. */
  readonly primitives: Node;
  readonly outerSegments: Node;
  readonly outerStart: Node;
  readonly innerStart: Node;
  /** From one point's name to the next, in both rows. */
  readonly step: Node;
  /** A Bool: whether the first triangle takes a segment of the inner row, where both rows are as long. */
  readonly innerFirst?: Node;
}

interface Strips {
  readonly count: Node;
  at(index: Node): Strip;
}

function isolines(b: Builder, patch: Patch, pointMode: boolean): Strips {
  const outerSegments = patch.get('segments', 1);
  const primitives = b.add(outerSegments, pointMode ? 1 : 0);
  return {
    count: patch.get('segments', 0),
    at: (line) => {
      const start = gridPoint(b, 0, line, 1, 0);
      return {
        primitives,
        outerSegments,
        outerStart: start,
        innerStart: start,
        step: b.i32(NEXT_COLUMN),
      };
    },
  };
}

/** Three strips for each ring. The last ring is one triangle or one point, which its first strip makes. */
function triangles(b: Builder, patch: Patch, pointMode: boolean): Strips {
  const inner = patch.get('segments', INNER_U);
  return {
    count: b.mul(b.shrU(b.add(inner, pointMode ? 2 : 1), 1), 3),
    at: (index) => {
      const ring = b.divU(index, 3);
      const edge = b.sub(index, b.mul(ring, 3));
      const width = b.sub(inner, b.shl(ring, 1));
      const outerSegments = b.select(
        b.eq(ring, 0),
        patch.get('segments', edgeLevel(b, edge)),
        width,
      );
      const isCenter = b.eq(width, pointMode ? 0 : 1);
      const usual = pointMode ? outerSegments : b.add(outerSegments, b.sub(width, 2));
      return {
        primitives: b.select(isCenter, b.select(b.eq(edge, 0), 1, 0), usual),
        outerSegments,
        outerStart: ringPoint(b, ring, edge),
        innerStart: b.select(isCenter, ringPoint(b, ring, 2), ringPoint(b, b.add(ring, 1), edge)),
        step: b.i32(NEXT_COLUMN),
      };
    },
  };
}

/** A strip along each side, then two for each row of the grid inside, whose diagonals point at the centre. */
function quads(b: Builder, patch: Patch, pointMode: boolean): Strips {
  const [left, bottom, right, top, across, up] = [0, 1, 2, 3, INNER_U, INNER_V].map((level) =>
    patch.get('segments', level),
  );
  // An inner level is one only when all levels are, and then the grid is the whole quad.
  const margin = pointMode ? b.i32(1) : b.select(b.eq(across, 1), 0, 1);
  const [lastU, lastV] = [across, up].map((segments) => b.sub(segments, margin));
  const [columns, rows] = [lastU, lastV].map((last) => b.sub(last, margin));
  const inside = (u: Node, v: Node): Node => gridPoint(b, u, v, INNER_U, INNER_V);
  const side = (
    outerSegments: Node,
    innerSegments: Node,
    outerStart: Node,
    innerStart: Node,
    step: number,
  ): Strip => ({
    primitives: pointMode ? outerSegments : b.mul(b.add(outerSegments, innerSegments), margin),
    outerSegments,
    outerStart,
    innerStart,
    step: b.i32(step),
  });
  const sides = [
    side(bottom, columns, gridPoint(b, 0, 0, 1, INNER_V), inside(margin, margin), NEXT_COLUMN),
    side(right, rows, gridPoint(b, across, 0, INNER_U, 2), inside(lastU, margin), NEXT_ROW),
    side(top, columns, gridPoint(b, top, up, 3, INNER_V), inside(lastU, lastV), -NEXT_COLUMN),
    side(left, rows, gridPoint(b, 0, left, INNER_U, 0), inside(margin, lastV), -NEXT_ROW),
  ];
  return {
    count: b.mulAdd(b.add(rows, pointMode ? 1 : 0), 2, sides.length),
    at: (index) => {
      const row = b.shrS(b.sub(index, sides.length), 1);
      const isLeft = b.eq(b.and(index, 1), 0);
      const half = b.shrU(columns, 1);
      const cells = b.select(isLeft, half, b.sub(columns, half));
      const outerStart = inside(b.add(margin, b.select(isLeft, 0, half)), b.add(row, margin));
      const pick = (name: Exclude<keyof Strip, 'innerFirst'>, ofRow: Node): Node =>
        sides.reduce((other, each, at) => b.select(b.eq(index, at), each[name], other), ofRow);
      const primitives = pointMode ? b.add(cells, b.select(isLeft, 0, 1)) : b.shl(cells, 1);
      return {
        primitives: pick('primitives', primitives),
        outerSegments: pick('outerSegments', cells),
        outerStart: pick('outerStart', outerStart),
        innerStart: pick('innerStart', b.add(outerStart, NEXT_ROW)),
        step: pick('step', b.i32(NEXT_COLUMN)),
        innerFirst: b.and(b.ge(row, 0), b.xor(isLeft, b.ge(b.shl(row, 1), rows))),
      };
    },
  };
}

/** `visit` also gets the number of the strip's first primitive. Gives the number of primitives in all. */
export function forEachStrip(
  b: Builder,
  state: TessellatorState,
  patch: Patch,
  visit: (strip: Strip, first: Node) => void,
): Node {
  const strips = { isolines, triangles, quads }[state.domain](b, patch, state.pointMode);
  const total = b.variable(b.i32(0));
  b.for(0, strips.count, 1, (index) => {
    const strip = strips.at(index);
    visit(strip, total.get());
    total.add(strip.primitives);
  });
  return total.get();
}
