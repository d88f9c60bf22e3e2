import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { ViewportLayout } from '../layouts.ts';
import type { StageContext } from '../stage.ts';
import type { Box } from '../tile-box.ts';

/** A point of a primitive in clip space, with the weights of its second and third vertices. */
export interface ClipPoint {
  readonly x: Node;
  readonly y: Node;
  readonly z: Node;
  readonly w: Node;
  readonly weight1: Node;
  readonly weight2: Node;
}

export const CLIP_POINT_FIELDS = ['x', 'y', 'z', 'w', 'weight1', 'weight2'] as const;

export function clipPointOf(field: (name: keyof ClipPoint, index: number) => Node): ClipPoint {
  const [x, y, z, w, weight1, weight2] = CLIP_POINT_FIELDS.map(field);
  return { x, y, z, w, weight1, weight2 };
}

/** A ClipPoint in window space, where every field is linear. The weights are over w. */
export interface WindowPoint {
  readonly x: Node;
  readonly y: Node;
  readonly depth: Node;
  readonly inverseW: Node;
  readonly weight1: Node;
  readonly weight2: Node;
}

/** The viewport of each lane, or one for all where `index` is scalar. */
export class Viewport {
  private readonly b: Builder;
  private readonly viewports: Node;

  constructor(
    stage: StageContext,
    readonly index: Node,
  ) {
    this.b = stage.b;
    this.viewports = stage.state.get('viewports');
  }

  get(name: keyof typeof ViewportLayout.offset, element: number): Node {
    const { b } = this;
    const offset = ViewportLayout.offset[name] + element * 4;
    const records = b.mul(this.index, ViewportLayout.size);
    return b.gather(ViewportLayout.typeOf(name), this.viewports, records, offset, Access.Constant);
  }

  scissor(name: 'scissor' | 'triangleScissor'): Box {
    const [left, top, right, bottom] = [0, 1, 2, 3].map((side) => this.get(name, side));
    return { left, top, right, bottom };
  }

  project(point: ClipPoint): WindowPoint {
    const { b } = this;
    const inverseW = b.div(1, point.w);
    const place = (normalized: Node, axis: number): Node =>
      b.fma(normalized, this.get('scale', axis), this.get('offset', axis));
    return {
      x: place(b.mul(point.x, inverseW), 0),
      y: place(b.mul(point.y, inverseW), 1),
      // A true division, so that z = w is exactly the far plane.
      depth: place(b.div(point.z, point.w), 2),
      inverseW,
      weight1: b.mul(point.weight1, inverseW),
      weight2: b.mul(point.weight2, inverseW),
    };
  }
}
