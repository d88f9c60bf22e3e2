import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { Op } from '../ops.ts';
import { isVector, Type } from '../types.ts';
import { Regularity, type Shape, strided, trailingZeroBits, varying, zeroBitsOf } from './shape.ts';

/** How far into the environment's arithmetic the search for zero bits goes. */
const SEARCH_DEPTH = 6;

/** A value from the environment, for each subgroup or for all: lane 0 if it is Exact, else whole. */
export interface GivenValue {
  readonly shape: Shape;
  readonly parts: readonly Node[];
}

function knownZeroBits(node: Node, depth = SEARCH_DEPTH): number {
  if (node.type !== Type.I32) return 0;
  if (node.op === Op.Const) return trailingZeroBits(node.imm);
  if (depth === 0 || node.args.length !== 2) return 0;
  const [a, b] = node.args.map((arg) => knownZeroBits(arg, depth - 1));
  return zeroBitsOf(node, a, b);
}

/** Recognises scalars, and sums of scalars and evenly spaced constants. */
function asProgression(b: Builder, node: Node): [first: Node, stride: number] | undefined {
  if (!isVector(node.type)) return [node, 0];
  if (node.op === Op.Splat) return [node.args[0], 0];
  if (node.type !== Type.VI32) return undefined;
  if (node.op === Op.Lanes) {
    const lanes = node.data as number[];
    const stride = lanes[1] - lanes[0];
    const even = lanes.every((value, lane) => value === lanes[0] + lane * stride);
    return even ? [b.i32(lanes[0]), stride] : undefined;
  }
  if (node.op !== Op.Add) return undefined;
  const [left, right] = node.args.map((arg) => asProgression(b, arg));
  return left && right && [b.add(left[0], right[0]), left[1] + right[1]];
}

/** Finds the shape of a value from the nodes that make it, one for each subgroup. */
export function describeGiven(b: Builder, nodes: readonly Node[]): GivenValue {
  const common = nodes.every((node) => node === nodes[0]);
  const distinct = common ? [nodes[0]] : nodes;
  const firsts: Node[] = [];
  let stride: number | undefined;
  for (const node of distinct) {
    const progression = asProgression(b, node);
    stride ??= progression?.[1];
    if (progression && progression[1] === stride) firsts.push(progression[0]);
  }
  if (stride !== undefined && firsts.length === distinct.length) {
    const zeroBits = Math.min(...firsts.map((first) => knownZeroBits(first)));
    const shape = strided(Regularity.Exact, stride, zeroBits, common);
    if (shape.regularity === Regularity.Exact) return { shape, parts: firsts };
  }
  return { shape: varying(common), parts: distinct.map((node) => b.splat(node)) };
}
