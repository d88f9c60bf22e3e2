// Finds which blocks of each row a large triangle reaches, for LANES rows at once.
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Rounding } from '../../../ir/ops.ts';
import { BLOCK_HEIGHT, BLOCK_WIDTH } from '../../image/surface.ts';
import { type Edge, reachOf } from './edges.ts';

/** In blocks. Far more than floats lose over the width of a tile. */
const MARGIN = 2 ** -10;
/** Stands for the step of a level edge: any value but zero then crosses it far outside the tile. */
const LEAST_STEP = 2 ** -10;
const UNBOUNDED = 2 ** 100;

/** The first and last block of a row. */
export interface Span {
  readonly first: Node;
  readonly last: Node;
}

/** What is needed to find where an edge crosses a row. */
interface Crossing {
  readonly edge: Edge;
  /** Turns the edge function at the row's start into the block at which it is zero. */
  readonly scale: Node;
  readonly isOnLeft: Node;
  readonly reach: { readonly lowest: Node; readonly highest: Node };
}

export class RowSpans {
  private readonly crossings: Crossing[];

  constructor(
    private readonly b: Builder,
    edges: readonly Edge[],
  ) {
    this.crossings = edges.map((edge) => ({
      edge,
      scale: b.div(-1 / BLOCK_WIDTH, b.add(b.toFloat(edge.stepX), levelStep(b, edge))),
      isOnLeft: b.ge(edge.stepX, 0),
      reach: reachOf(b, edge, BLOCK_WIDTH - 1, BLOCK_HEIGHT - 1),
    }));
  }

  /** For the rows that are `down` pixels below the origin: a bit for each block that may be covered. */
  touched(down: Node, within: Span): Node {
    return this.blocksInside(down, within, 'highest', MARGIN);
  }

  /** As `touched`, for the blocks whose samples are surely all covered. */
  filled(down: Node, within: Span): Node {
    return this.blocksInside(down, within, 'lowest', -MARGIN);
  }

  private blocksInside(down: Node, within: Span, at: 'lowest' | 'highest', margin: number): Node {
    const { b } = this;
    let from = b.toFloat(within.first);
    let to = b.toFloat(within.last);
    for (const { edge, scale, isOnLeft, reach } of this.crossings) {
      const value = b.toFloat(b.add(b.mulAdd(down, edge.stepY, edge.value), reach[at]));
      from = b.max(from, b.fma(value, scale, b.select(isOnLeft, b.f32(-margin), -UNBOUNDED)));
      to = b.min(to, b.fma(value, scale, b.select(isOnLeft, b.f32(UNBOUNDED), margin)));
    }
    const [first, last] = [b.round(from, Rounding.Up), b.floor(to)];
    const bits = b.sub(b.shl(2, b.toInt(last)), b.shl(1, b.toInt(first)));
    return b.select(b.le(first, last), bits, 0);
  }
}

function levelStep(b: Builder, { stepX }: Edge): Node {
  return b.select(b.eq(stepX, 0), b.f32(LEAST_STEP), 0);
}
