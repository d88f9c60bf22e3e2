// What only polygons have: a side that faces the viewer, and a depth slope.
import { VkCullMode } from '../../../abi/generated/vulkan.ts';
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { formatInfo } from '../../format/info.ts';
import type { StageContext } from '../stage.ts';
import type { SetupState } from '../state.ts';
import type { WindowPoint } from './viewport.ts';

/** `p * s - q * r`, with the right sign even where the products cancel. */
export function determinant(b: Builder, p: Node, q: Node, r: Node, s: Node): Node {
  const rounded = b.mul(q, r);
  return b.add(b.fma(p, s, b.neg(rounded)), b.fma(b.neg(q), r, rounded));
}

/** Which way triangles face, from an area that is positive when they are clockwise on screen. */
export function faceOf(stage: StageContext, area: Node): { front: Node; kept: Node } {
  const { b, state } = stage;
  const front = b.gt(b.mul(area, b.select(b.ne(state.get('frontFace'), 0), b.f32(1), -1)), 0);
  const keeps = (side: VkCullMode): Node => b.eq(b.and(state.get('cullMode'), side), 0);
  const kept = b.or(b.and(front, keeps(VkCullMode.FRONT)), b.andNot(keeps(VkCullMode.BACK), front));
  return { front, kept };
}

/** The smallest step of depth that the attachment can tell apart near these points. */
function resolvableDepth(b: Builder, state: SetupState, points: readonly WindowPoint[]): Node {
  const { numeric, channels } = formatInfo(state.biasFormat!);
  // Depth is an F32 until it is stored, so near 1 it cannot take steps as small as 24 bits allow.
  if (numeric === 'unorm') return b.f32(2 ** -Math.min(channels[0]!.bits, 23));
  const largest = points.map(({ depth }) => b.abs(depth)).reduce((all, each) => b.max(all, each));
  return b.mul(b.asFloat(b.and(b.asInt(largest), 0x7f800000)), 2 ** -23);
}

/** `slope` is the steepest change of depth per pixel. */
export function depthBias(
  stage: StageContext,
  state: SetupState,
  points: readonly WindowPoint[],
  slope: Node,
): Node {
  const { b } = stage;
  const constant = b.mul(resolvableDepth(b, state, points), stage.state.get('depthBiasConstant'));
  const bias = b.fma(slope, stage.state.get('depthBiasSlope'), constant);
  const limit = stage.state.get('depthBiasClamp');
  const low = b.select(b.lt(limit, 0), limit, -Infinity);
  return b.clamp(bias, low, b.select(b.gt(limit, 0), limit, Infinity));
}
