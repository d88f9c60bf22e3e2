import { VkPrimitiveTopology } from '../../../abi/generated/vulkan.ts';
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { MAX_PATCH_SIZE } from '../limits.ts';
import type { AssemblyState, Shape } from '../state.ts';

export interface Topology {
  readonly shape: Shape;
  /** The vertices that the first primitive takes, and that each later one adds. */
  readonly first: number;
  readonly step: number;
  /** Where a primitive's corners are, counted from `index * step`. */
  readonly corners: readonly number[];
  readonly arrangement?: 'strip' | 'fan';
}

const TOPOLOGIES: Partial<Record<VkPrimitiveTopology, Topology>> = {
  [VkPrimitiveTopology.POINT_LIST]: { shape: 'point', first: 1, step: 1, corners: [0] },
  [VkPrimitiveTopology.LINE_LIST]: { shape: 'line', first: 2, step: 2, corners: [0, 1] },
  [VkPrimitiveTopology.LINE_STRIP]: { shape: 'line', first: 2, step: 1, corners: [0, 1] },
  [VkPrimitiveTopology.TRIANGLE_LIST]: { shape: 'triangle', first: 3, step: 3, corners: [0, 1, 2] },
  [VkPrimitiveTopology.TRIANGLE_STRIP]: {
    shape: 'triangle',
    first: 3,
    step: 1,
    corners: [0, 1, 2],
    arrangement: 'strip',
  },
  [VkPrimitiveTopology.TRIANGLE_FAN]: {
    shape: 'triangle',
    first: 3,
    step: 1,
    corners: [0, 1, 2],
    arrangement: 'fan',
  },
  [VkPrimitiveTopology.LINE_LIST_WITH_ADJACENCY]: {
    shape: 'line',
    first: 4,
    step: 4,
    corners: [1, 2],
  },
  [VkPrimitiveTopology.LINE_STRIP_WITH_ADJACENCY]: {
    shape: 'line',
    first: 4,
    step: 1,
    corners: [1, 2],
  },
  [VkPrimitiveTopology.TRIANGLE_LIST_WITH_ADJACENCY]: {
    shape: 'triangle',
    first: 6,
    step: 6,
    corners: [0, 2, 4],
  },
  [VkPrimitiveTopology.TRIANGLE_STRIP_WITH_ADJACENCY]: {
    shape: 'triangle',
    first: 6,
    step: 2,
    corners: [0, 2, 4],
    arrangement: 'strip',
  },
};

function upTo(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function describeTopology({ topology, patchSize, adjacency }: AssemblyState): Topology {
  if (patchSize > 0) {
    const size = Math.min(patchSize, MAX_PATCH_SIZE);
    return { shape: 'point', first: size, step: size, corners: upTo(size) };
  }
  const found = TOPOLOGIES[topology];
  if (!found) throw new RangeError(`${VkPrimitiveTopology[topology]} needs tessellation shaders`);
  return adjacency ? { ...found, corners: upTo(found.first) } : found;
}

/** How many whole primitives `vertices` make. */
export function primitivesIn(b: Builder, { first, step }: Topology, vertices: Node): Node {
  return b.select(b.ltU(vertices, first), 0, b.add(b.divU(b.sub(vertices, first), step), 1));
}

/** A strip's six vertices. Its first and last triangles have other neighbours than the rest. */
function stripWithAdjacency(
  b: Builder,
  primitive: Node,
  isLast: Node,
  provokingLast: boolean,
): Node[] {
  const at = (offset: number): Node => b.mulAdd(primitive, 2, offset);
  const before = b.select(b.eq(primitive, 0), at(1), at(-2));
  const after = b.select(isLast, at(5), at(6));
  const even = [at(0), before, at(2), after, at(4), at(3)];
  const odd = provokingLast
    ? [at(2), before, at(0), at(3), at(4), after]
    : [at(0), at(3), at(4), after, at(2), before];
  return even.map((position, corner) =>
    b.select(b.eq(b.and(primitive, 1), 0), position, odd[corner]),
  );
}

/**
 * The positions of a primitive's corners in its strip, with the provoking one first or last.
 * `reaches` tells whether the strip goes on as far as a position.
 */
export function cornerPositions(
  b: Builder,
  topology: Topology,
  primitive: Node,
  provokingLast: boolean,
  reaches: (position: Node) => Node,
): Node[] {
  const start = b.mul(primitive, topology.step);
  const corners = topology.corners.map((corner) => b.add(start, corner));
  const [p0, p1, p2] = corners;
  if (topology.arrangement === 'fan') {
    return provokingLast ? [b.i32(0), p1, p2] : [p1, p2, b.i32(0)];
  }
  if (topology.arrangement !== 'strip') return corners;
  if (corners.length > 3) {
    const goesOn = b.and(reaches(b.add(start, 6)), reaches(b.add(start, 7)));
    return stripWithAdjacency(b, primitive, b.not(goesOn), provokingLast);
  }
  // Every other triangle swaps two corners, so that all keep one winding.
  const swap = b.mul(b.and(primitive, 1), topology.step);
  if (provokingLast) return [b.add(p0, swap), b.sub(p1, swap), p2];
  return [p0, b.add(p1, swap), b.sub(p2, swap)];
}
