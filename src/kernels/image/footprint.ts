// Reads the 1, 2, 4 or 8 texels that a filter weighs.
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { splitPairs, gatherTexels, isPowerOfTwo, type TexelArray } from '../format/texel-memory.ts';
import type { Axis } from './addressing.ts';
import { crossEdges } from './cube.ts';

/** The words of each texel. x changes fastest, then y, then z. */
export type Footprint = Node[][];

/** One level of one layer, within an array of texels. */
export interface Grid {
  readonly texels: TexelArray;
  readonly origin: Node;
  /** Between rows, and between slices. */
  readonly pitches: readonly Node[];
}

function rowStarts(b: Builder, grid: Grid, axes: readonly Axis[]): Node[] {
  return axes.slice(1).reduce(
    (starts, { taps }, index) =>
      taps.flatMap((tap) => {
        const step = b.mul(tap, grid.pitches[index]);
        return starts.map((start) => b.add(start, step));
      }),
    [grid.origin],
  );
}

function readsPairs({ texels }: Grid, [across]: readonly Axis[]): boolean {
  return across.taps.length === 2 && texels.bytes <= 8 && isPowerOfTwo(texels.bytes);
}

/** Takes the second texel of each row to follow the first, if that saves reads. */
function readUnwrapped(b: Builder, grid: Grid, axes: readonly Axis[], rows: Node[]): Footprint {
  const { taps } = axes[0];
  const { bytes } = grid.texels;
  return rows.flatMap((row) =>
    readsPairs(grid, axes)
      ? splitPairs(b, bytes, gatherTexels(b, grid.texels, b.add(row, taps[0]), 2 * bytes))
      : taps.map((tap) => gatherTexels(b, grid.texels, b.add(row, tap))),
  );
}

/** Where any lane is `wrong`, reads again the texels for which `indexOf` gives an index. */
function correct(
  b: Builder,
  grid: Grid,
  footprint: Footprint,
  wrong: Node,
  indexOf: (corner: number) => Node | null,
): Footprint {
  const variables = footprint.map((words) => words.map((word) => b.variable(word)));
  b.rarely(b.any(wrong), () => {
    variables.forEach((words, corner) => {
      const index = indexOf(corner);
      if (index) gatherTexels(b, grid.texels, index).forEach((word, at) => words[at].set(word));
    });
  });
  return variables.map((words) => words.map((word) => word.get()));
}

export function readFootprint(b: Builder, grid: Grid, axes: readonly Axis[]): Footprint {
  const rows = rowStarts(b, grid, axes);
  const footprint = readUnwrapped(b, grid, axes, rows);
  if (!readsPairs(grid, axes) || axes[0].adjacent) return footprint;
  const [first, second] = axes[0].taps;
  return correct(b, grid, footprint, b.ne(second, b.add(first, 1)), (corner) =>
    corner & 1 ? b.add(rows[corner >> 1], second) : null,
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
  const [rowPitch, facePitch] = cube.pitches;
  const grid = { ...cube, origin: b.mulAdd(face, facePitch, cube.origin) };
  const footprint = readUnwrapped(b, grid, axes, rowStarts(b, grid, axes));
  const beyond = axes.flatMap((axis) => axis.outside!).reduce((either, next) => b.or(either, next));
  return correct(b, grid, footprint, beyond, (corner) => {
    const [x, y, newFace] = crossEdges(b, face, size, axes, [corner & 1, corner >> 1]);
    return b.mulAdd(newFace, facePitch, b.mulAdd(y, rowPitch, b.add(x, cube.origin)));
  });
}
