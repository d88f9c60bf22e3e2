import { VkPrimitiveTopology } from '../../../abi/generated/vulkan.ts';
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import type { Shape } from '../state.ts';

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

export function describeTopology(topology: VkPrimitiveTopology): Topology {
  const found = TOPOLOGIES[topology];
  if (!found) throw new RangeError(`topology ${VkPrimitiveTopology[topology]} is not supported`);
  return found;
}

/** How many whole primitives `vertices` make. */
export function primitivesIn(b: Builder, { first, step }: Topology, vertices: Node): Node {
  return b.select(b.ltU(vertices, first), 0, b.add(b.divU(b.sub(vertices, first), step), 1));
}

/** The positions of a primitive's corners in its strip, with the provoking one first or last. */
export function cornerPositions(
  b: Builder,
  topology: Topology,
  primitive: Node,
  provokingLast: boolean,
): Node[] {
  const start = b.mul(primitive, topology.step);
  const corners = topology.corners.map((corner) => b.add(start, corner));
  const [p0, p1, p2] = corners;
  if (topology.arrangement === 'fan') {
    return provokingLast ? [b.i32(0), p1, p2] : [p1, p2, b.i32(0)];
  }
  if (topology.arrangement !== 'strip') return corners;
  // Every other triangle swaps two corners, so that all keep one winding.
  const swap = b.mul(b.and(primitive, 1), topology.step);
  if (provokingLast) return [b.add(p0, swap), b.sub(p1, swap), p2];
  return [p0, b.add(p1, swap), b.sub(p2, swap)];
}
