import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access, Rounding } from '../../../ir/ops.ts';
import { PrimitiveList } from '../geometry/primitive-list.ts';
import { PatchLayout, ProgramLayout } from '../layouts.ts';
import { MAX_TESSELLATION_LEVEL } from '../limits.ts';
import { buildGeometryStage } from '../stage.ts';
import { type Shape, SHAPE_CORNERS, type TessellatorState } from '../state.ts';
import { INNER_U, INNER_V, type Patch } from './domain.ts';
import { forEachStrip, type Strip } from './strips.ts';

const LEVELS_USED = {
  isolines: { outer: [0, 1], inner: [] },
  triangles: { outer: [0, 1, 2], inner: [INNER_U] },
  quads: { outer: [0, 1, 2, 3], inner: [INNER_U, INNER_V] },
};

/** What an inner level of one counts as, unless every level is one. Its extra segments have no length. */
const JUST_OVER_ONE = 1 + 2 ** -23;

export function tessellatedShape({ domain, pointMode }: TessellatorState): Shape {
  if (pointMode) return 'point';
  return domain === 'isolines' ? 'line' : 'triangle';
}

/** Rounds a level up to a number of segments, and notes how long a whole one is. */
function divideEdge(
  b: Builder,
  patch: Patch,
  index: number,
  level: Node,
  spacing: TessellatorState['spacing'],
): void {
  const odd = spacing === 'odd' ? 1 : 0;
  const clamped = b.clamp(level, spacing === 'even' ? 2 : 1, MAX_TESSELLATION_LEVEL - odd);
  const whole = b.toInt(b.round(clamped, Rounding.Up));
  const segments = spacing === 'equal' ? whole : b.add(whole, b.xor(b.and(whole, 1), odd));
  patch.set('segments', segments, index);
  patch.set('lengths', spacing === 'equal' ? b.toFloat(segments) : clamped, index);
}

/** Follows the control shader: divides each patch's edges, and counts its primitives for the planner. */
export function buildPatchMeasure(state: TessellatorState): Func {
  return buildGeometryStage('measure patches', ({ b, batch }) => {
    const { outer, inner } = LEVELS_USED[state.domain];
    const patchBytes = ProgramLayout.at(b, batch.get('program')).get('patchBytes');
    b.for(0, batch.get('primitiveCount'), 1, (index) => {
      const patch = PatchLayout.at(
        b,
        b.address(batch.get('triangles'), index, patchBytes),
        Access.Plain,
      );
      const level = (at: number): Node => patch.get('levels', at);
      const kept = outer.reduce((all, at) => b.and(all, b.gt(level(at), 0)), b.bool(true));
      const divided = [...outer, ...inner].reduce(
        (any, at) => b.or(any, b.gt(level(at), 1)),
        b.bool(false),
      );
      for (const at of outer) {
        divideEdge(
          b,
          patch,
          at,
          level(at),
          state.domain === 'isolines' && at === 0 ? 'equal' : state.spacing,
        );
      }
      const leastInner = b.select(divided, b.f32(JUST_OVER_ONE), 1);
      for (const at of inner) divideEdge(b, patch, at, b.max(level(at), leastInner), state.spacing);
      patch.set(
        'primitives',
        b.select(
          kept,
          forEachStrip(b, state, patch, () => {}),
          0,
        ),
      );
    });
  });
}

/** Walks both rows at a like pace. Each triangle takes the next segment of one of them. */
function stripTriangle(b: Builder, strip: Strip, index: Node): Node[] {
  const lead = b.select(strip.innerFirst ?? b.bool(false), 0, b.shrU(strip.primitives, 1));
  const outerAfter = (steps: Node): Node =>
    b.divU(b.mulAdd(steps, strip.outerSegments, lead), strip.primitives);
  const outerSteps = outerAfter(index);
  const outer = b.mulAdd(outerSteps, strip.step, strip.outerStart);
  const inner = b.mulAdd(b.sub(index, outerSteps), strip.step, strip.innerStart);
  const takesOuter = b.ne(outerAfter(b.add(index, 1)), outerSteps);
  return [outer, b.add(b.select(takesOuter, outer, inner), strip.step), inner];
}

/** Makes the batch's range of its patch's primitives, and leaves their points in the scratch memory. */
export function buildTessellator(state: TessellatorState): Func {
  return buildGeometryStage('tessellate', (stage, scratch) => {
    const { b, batch } = stage;
    const patch = PatchLayout.at(b, batch.get('patch'));
    const corners = SHAPE_CORNERS[tessellatedShape(state)];
    const list = new PrimitiveList(stage, scratch, corners, corners > 1);
    const [begin, end] = [batch.get('begin'), batch.get('end')];
    forEachStrip(b, state, patch, (strip, first) => {
      b.for(
        b.max(b.sub(begin, first), 0),
        b.min(b.sub(end, first), strip.primitives),
        1,
        (index) => {
          const onOuterRow = (corner: number): Node =>
            b.mulAdd(b.add(index, corner), strip.step, strip.outerStart);
          const points =
            corners === 3
              ? stripTriangle(b, strip, index)
              : [0, 1].slice(0, corners).map(onOuterRow);
          list.add(corners === 3 && state.reversed ? points.reverse() : points, patch.get('id'));
        },
      );
    });
    list.finish();
  });
}
