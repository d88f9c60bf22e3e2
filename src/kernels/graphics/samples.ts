import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';

/** Sample positions are in sixteenths of a pixel. */
export const SAMPLE_GRID_BITS = 4;

/** Vulkan's standard sample locations. */
const PATTERNS: Record<number, { x: readonly number[]; y: readonly number[] }> = {
  1: { x: [8], y: [8] },
  2: { x: [12, 4], y: [12, 4] },
  4: { x: [6, 14, 2, 10], y: [2, 6, 10, 14] },
  8: { x: [9, 7, 13, 5, 3, 1, 11, 15], y: [5, 11, 9, 3, 13, 7, 15, 1] },
};

export function samplePattern(samples: number): { x: readonly number[]; y: readonly number[] } {
  return PATTERNS[samples];
}

/** A place within a pixel, as F32 from 0 to 1. */
export interface PixelOffset {
  readonly x: Node;
  readonly y: Node;
}

export function pixelCenter(b: Builder): PixelOffset {
  return { x: b.f32(0.5), y: b.f32(0.5) };
}

export function samplePosition(b: Builder, samples: number, sample: Node): PixelOffset {
  if (samples === 1) return pixelCenter(b);
  const lookUp = (positions: readonly number[]): Node => {
    const table = positions.reduce((all, at, index) => all | (at << (4 * index)), 0);
    return b.mul(b.toFloat(b.and(b.shrU(table, b.shl(sample, 2)), 15)), 1 / 16);
  };
  return { x: lookUp(PATTERNS[samples].x), y: lookUp(PATTERNS[samples].y) };
}
