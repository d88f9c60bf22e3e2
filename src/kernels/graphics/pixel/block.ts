import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import { BlockLayout, type RecordOf, TriangleFlags, TriangleLayout } from '../layouts.ts';
import { SUBPIXEL_BITS, SUBPIXELS } from '../limits.ts';
import type { PixelOffset } from '../samples.ts';
import type { StageContext } from '../stage.ts';
import { laneColumn, laneRow } from './lanes.ts';

export type PlaneName = 'depth' | 'inverseW' | 'weight1' | 'weight2';

/** One entry of a block list, with its triangle. */
export class Block {
  readonly x: Node;
  readonly y: Node;
  private readonly b: Builder;
  private readonly triangle: RecordOf<typeof TriangleLayout>;

  constructor(
    private readonly stage: StageContext,
    readonly address: Node,
  ) {
    const b = (this.b = stage.b);
    const { position, triangle } = BlockLayout.offset;
    this.x = b.load(Type.I32, address, position, Access.Short);
    this.y = b.load(Type.I32, address, position + 2, Access.Short);
    const record = b.address(stage.batch.get('triangles'), b.load(Type.I32, address, triangle));
    this.triangle = TriangleLayout.at(b, record, Access.ReadOnly);
  }

  /** The lanes that have one sample. */
  mask(name: 'covered' | 'live', sample: Node): Node {
    const { b } = this;
    const byte = b.address(this.address, sample);
    return b.bitsToMask(b.load(Type.I32, byte, BlockLayout.offset[name], Access.Byte));
  }

  flag(name: keyof typeof TriangleFlags): Node {
    const { shift, bits } = TriangleFlags[name];
    return this.b.and(this.b.shrU(this.triangle.get('flags'), shift), 2 ** bits - 1);
  }

  /** A word of the vertex record at one of the primitive's corners, as an F32. */
  vertexWord(corner: number, word: number): Node {
    const { b } = this;
    const vertices = b.reuse(this, () =>
      (['vertex0', 'vertex1', 'vertex2'] as const).map((field) =>
        b.address(this.stage.batch.get('vertices'), this.triangle.get(field)),
      ),
    );
    return b.load(Type.F32, vertices[corner], word * 4, Access.ReadOnly);
  }

  /** Each lane's window position. */
  position(axis: 'x' | 'y', offset: PixelOffset): Node {
    const { b } = this;
    const lanes = b.lanes(Type.VF32, axis === 'x' ? laneColumn : laneRow);
    return b.add(b.toFloat(b.splat(this[axis])), b.add(lanes, offset[axis]));
  }

  /** Subpixels from the triangle's first corner. Exact, so that far from the origin nothing is lost. */
  private distance(axis: 'x' | 'y', offset: PixelOffset): Node {
    const { b } = this;
    const corner = this.triangle.get('corners', axis === 'x' ? 0 : 1);
    const whole = b.toFloat(b.splat(b.sub(b.shl(this[axis], SUBPIXEL_BITS), corner)));
    const lanes = b.lanes(
      Type.VF32,
      (lane) => (axis === 'x' ? laneColumn : laneRow)(lane) * SUBPIXELS,
    );
    return b.add(whole, b.fma(offset[axis], SUBPIXELS, lanes));
  }

  evaluate(plane: PlaneName, offset: PixelOffset): Node {
    const { b } = this;
    const [origin, stepX, stepY] = [0, 1, 2].map((index) => this.triangle.get(plane, index));
    return b.fma(
      this.distance('x', offset),
      stepX,
      b.fma(this.distance('y', offset), stepY, origin),
    );
  }
}

/** Visits a list that is not empty. `end` holds the address after its last block. */
export function forEachBlock(
  stage: StageContext,
  blocks: Node,
  end: Node,
  visit: (block: Block) => void,
): void {
  const { b } = stage;
  const last = b.load(Type.I64, end);
  const next = b.variable(blocks);
  b.loop((done) => {
    visit(new Block(stage, next.get()));
    next.add(BlockLayout.size);
    b.jumpIf(b.ge(next.get(), last), done);
  });
}

/** As `forEachBlock`, two at a time. A last block that has no partner stands in for one. */
export function forEachBlockPair(
  stage: StageContext,
  blocks: Node,
  end: Node,
  visit: (pair: readonly Block[], hasSecond: Node) => void,
): void {
  const { b } = stage;
  const last = b.load(Type.I64, end);
  b.for(blocks, last, 2 * BlockLayout.size, (first) => {
    const second = b.add(first, BlockLayout.size);
    const hasSecond = b.lt(second, last);
    visit(
      [new Block(stage, first), new Block(stage, b.select(hasSecond, second, first))],
      hasSecond,
    );
  });
}
