// Reads the 1, 2, 4 or 8 texels that a filter weighs.
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { laneAddresses } from '../../ir/transpose.ts';
import { isVector, Type } from '../../ir/types.ts';
import { splitPairs, gatherTexels, isPowerOfTwo, type TexelArray } from '../format/texel-memory.ts';
import { type Axis, tapOf } from './addressing.ts';
import { crossEdges } from './cube.ts';

const PREFETCH_ROWS = 6;

/** The words of each texel. x changes fastest, then y, then z. */
export type Footprint = Node[][];

/** One level of one layer, within an array of texels. */
export interface Grid {
  readonly texels: TexelArray;
  readonly origin: Node;
  /** Between rows, and between slices. */
  readonly pitches: readonly Node[];
  /** Whether the lanes are quads of fragments. */
  readonly inQuads?: boolean;
}

function indexAt(b: Builder, { origin, pitches }: Grid, [x, ...others]: readonly Node[]): Node {
  return others.reduce((sum, at, axis) => b.mulAdd(at, pitches[axis], sum), b.add(origin, x));
}

/**
 * The rasterizer works down a tile, but through a texture in any direction, which the processor
 * cannot foresee. The step from a quad's upper row to its lower one tells where it is going.
 */
function prefetchBelow(b: Builder, { base, bytes }: TexelArray, index: Node): void {
  if (!isVector(index.type)) return;
  const step = b.convert(b.sub(b.extract(index, 2), b.extract(index, 0)), Type.I64);
  const ahead = b.add(base, b.mul(step, PREFETCH_ROWS * bytes));
  for (const address of laneAddresses(b, ahead, index, bytes)) b.prefetch(address);
}

/** The texel at `index` and the next. */
function readPair(b: Builder, texels: TexelArray, index: Node): Footprint {
  const { base, bytes } = texels;
  if (bytes <= 8 && isPowerOfTwo(bytes)) {
    return splitPairs(b, bytes, gatherTexels(b, texels, index, 2 * bytes));
  }
  return [texels, { ...texels, base: b.address(base, bytes) }].map((from) =>
    gatherTexels(b, from, index),
  );
}

/**
 * Takes the second column and row to follow the first, so that all four texels share an index.
 * Every image is padded for that.
 */
function readUnwrapped(b: Builder, grid: Grid, axes: readonly Axis[]): Footprint {
  const { texels, pitches } = grid;
  const firsts = axes.map((axis) => axis.first);
  const linear = axes[0].second !== undefined;
  const below = { ...texels, base: b.address(texels.base, pitches[0], texels.bytes) };
  const rows = axes.length > 1 ? [texels, below] : [texels];
  const corners = axes[2]?.second ? [firsts, [firsts[0], firsts[1], tapOf(axes[2], 1)]] : [firsts];
  return corners.flatMap((corner) => {
    const index = indexAt(b, grid, corner);
    if (grid.inQuads) prefetchBelow(b, texels, index);
    return linear
      ? rows.flatMap((row) => readPair(b, row, index))
      : [gatherTexels(b, texels, index)];
  });
}

/** Where any lane is `wrong`, reads every texel again, from `indexOf` its sides along each axis. */
function correct(
  b: Builder,
  { texels }: Grid,
  footprint: Footprint,
  wrong: readonly Node[],
  indexOf: (sides: number[]) => Node,
): Footprint {
  if (wrong.length === 0) return footprint;
  const variables = footprint.map((words) => words.map((word) => b.variable(word)));
  b.rarely(b.any(wrong.reduce((either, next) => b.or(either, next))), () => {
    variables.forEach((words, corner) => {
      const index = indexOf([corner & 1, (corner >> 1) & 1, corner >> 2]);
      gatherTexels(b, texels, index).forEach((word, at) => words[at].set(word));
    });
  });
  return variables.map((words) => words.map((word) => word.get()));
}

export function readFootprint(b: Builder, grid: Grid, axes: readonly Axis[]): Footprint {
  const wraps = axes.slice(0, 2).flatMap((axis) => axis.wraps ?? []);
  return correct(b, grid, readUnwrapped(b, grid, axes), wraps, (sides) =>
    indexAt(
      b,
      grid,
      axes.map((axis, index) => tapOf(axis, sides[index])),
    ),
  );
}

/** Puts `border`, the words of a texel, in place of the texels outside the image. */
export function replaceBorder(
  b: Builder,
  footprint: Footprint,
  axes: readonly Axis[],
  border: readonly Node[],
): Footprint {
  return footprint.map((words, corner) => {
    const outside = axes
      .flatMap((axis, index) => axis.outside?.[(corner >> index) & 1] ?? [])
      .reduce((either, next) => b.or(either, next));
    return words.map((word, index) => b.select(outside, border[index], word));
  });
}

/** A 2×2 footprint that continues over the edges of `face`. `cube` starts at the first face. */
export function readSeamlessFootprint(
  b: Builder,
  cube: Grid,
  axes: readonly Axis[],
  face: Node,
  size: Node,
): Footprint {
  const grid = { ...cube, origin: b.mulAdd(face, cube.pitches[1], cube.origin) };
  const beyond = axes.flatMap((axis) => axis.outside!);
  return correct(b, grid, readUnwrapped(b, grid, axes), beyond, (sides) =>
    indexAt(b, cube, crossEdges(b, face, size, axes, sides.slice(0, 2))),
  );
}
