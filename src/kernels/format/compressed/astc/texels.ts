// What differs between the texels of an ASTC block: their partitions and their weights.
import type { Builder } from '../../../../ir/builder.ts';
import type { Node } from '../../../../ir/node.ts';
import { Type } from '../../../../ir/types.ts';
import type { FormatInfo } from '../../info.ts';
import { field } from '../block.ts';

export interface WeightGrid {
  /** The address of the weights' bytes, with the planes interleaved. */
  readonly weights: Node;
  readonly width: Node;
  readonly height: Node;
  readonly planes: Node;
}

function hash(b: Builder, seed: Node): Node {
  const fold = (value: Node, shift: number): Node => b.xor(value, b.shrU(value, shift));
  const scrambled = b.mul(fold(seed, 15), 0xeede0891);
  const mixed = fold(fold(b.mul(fold(scrambled, 5), 0x10001), 7), 3);
  return fold(b.xor(mixed, b.shl(mixed, 6)), 17);
}

/** Each partition is a sawtooth over the block, and a texel belongs to the highest. */
export function partitioner(
  b: Builder,
  { blockWidth, blockHeight }: FormatInfo,
  seed: Node,
  count: Node,
): (x: Node, y: Node) => Node {
  const random = hash(b, b.mulAdd(b.sub(count, 1), 1024, seed));
  const byCount = b.select(b.eq(count, 3), 6, 5);
  const bySeed = b.sub(5, field(b, seed, 1, 1));
  const isOdd = b.ne(b.and(seed, 1), 0);
  const shifts = [b.select(isOdd, bySeed, byCount), b.select(isOdd, byCount, bySeed)];
  const stretch = blockWidth * blockHeight < 31 ? 1 : 0;
  const slopes = [0, 1, 2, 3].map((partition) =>
    shifts.map((shift, axis) => {
      const nibble = field(b, random, 8 * partition + 4 * axis, 4);
      return b.shl(b.shrU(b.mul(nibble, nibble), shift), stretch);
    }),
  );
  return (x, y) => {
    const ranks = slopes.map(([across, down], partition) => {
      const height = b.mulAdd(x, across, b.mulAdd(y, down, b.shrU(random, 14 - 4 * partition)));
      const used = b.and(height, b.select(b.gt(count, partition), 63, 0));
      return b.or(b.shl(used, 2), 3 - partition);
    });
    return b.andNot(
      3,
      ranks.reduce((highest, rank) => b.max(highest, rank)),
    );
  };
}

/** The weight of each plane at a texel, out of 64. Without a second plane, the second is junk. */
export function interpolateWeights(
  b: Builder,
  { blockWidth, blockHeight }: FormatInfo,
  grid: WeightGrid,
  x: Node,
  y: Node,
): Node[] {
  const sixteenths = (texel: Node, texels: number, points: Node): Node => {
    const step = b.mul(b.sub(points, 1), Math.floor((1024 + (texels >> 1)) / (texels - 1)));
    return b.shrU(b.mulAdd(texel, step, 32), 6);
  };
  const [across, down] = [
    sixteenths(x, blockWidth, grid.width),
    sixteenths(y, blockHeight, grid.height),
  ];
  const [right, below] = [b.and(across, 15), b.and(down, 15)];
  const corner = b.shrU(b.mulAdd(right, below, 8), 4);
  const shares = [
    b.sub(b.add(corner, 16), b.add(right, below)),
    b.sub(right, corner),
    b.sub(below, corner),
    corner,
  ];
  const first = b.mulAdd(b.shrU(down, 4), grid.width, b.shrU(across, 4));
  const points = [first, b.add(first, grid.width)].flatMap((point) => {
    const pair = b.gather(Type.I32, grid.weights, b.mul(point, grid.planes));
    return [pair, b.shrU(pair, b.shl(grid.planes, 3))];
  });
  return [0, 8].map((shift) => {
    const sum = points.reduce(
      (total, point, index) => b.mulAdd(field(b, point, shift, 8), shares[index], total),
      b.i32(8),
    );
    return b.shrU(sum, 4);
  });
}
