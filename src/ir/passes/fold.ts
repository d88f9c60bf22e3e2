import { NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { type Bits, bitsOfConstant, evaluateLane, floatOf } from '../semantics/lane.ts';
import { isFloat, isWide, LANES, scalarOf, Type } from '../types.ts';
import type { ValueBuilder } from '../value-builder.ts';

/** Whether the node is a scalar constant or its splat. */
export function isUniformConstant(node: Node): boolean {
  return node.op === Op.Const || (node.op === Op.Splat && node.args[0].op === Op.Const);
}

export function isConstant(node: Node): boolean {
  return node.op === Op.Lanes || isUniformConstant(node);
}

/** One lane of a node that `isConstant`. */
export function constantLane(node: Node, lane: number): Bits {
  if (node.op !== Op.Lanes) return bitsOfConstant(node.op === Op.Splat ? node.args[0] : node);
  const bits = (node.data as number[])[lane];
  return node.type === Type.Mask ? bits & 1 : bits;
}

export function scalarConstant(b: ValueBuilder, type: Type, bits: Bits): Node {
  if (typeof bits === 'number') return b.words(type, bits);
  return b.words(type, Number(BigInt.asIntN(32, bits)), Number(bits >> 32n));
}

/** A 32-bit vector or mask constant. */
export function vectorConstant(b: ValueBuilder, type: Type, lanes: number[]): Node {
  if (lanes.every((bits) => bits === lanes[0])) return b.splat(b.words(scalarOf(type), lanes[0]));
  const node = b.func.node(Op.Lanes, type, NO_NODES);
  node.data = type === Type.Mask ? lanes.map((bit) => (bit ? -1 : 0)) : lanes;
  return node;
}

/** What the CPU makes of a NaN or a denormal depends on its mode, so those are left to it. */
function isDelicate(type: Type, bits: Bits): boolean {
  if (!isFloat(type)) return false;
  if (typeof bits === 'number') {
    const magnitude = bits & 0x7fffffff;
    return magnitude !== 0 && (magnitude < 0x00800000 || magnitude > 0x7f800000);
  }
  const magnitude = Math.abs(floatOf(bits));
  return magnitude !== 0 && !(magnitude >= 2 ** -1022);
}

function foldLane(node: Node, lane: number): Bits | undefined {
  const args = node.args;
  const a = constantLane(args[0], lane);
  const b = args.length > 1 ? constantLane(args[1], lane) : a;
  const c = args.length > 2 ? constantLane(args[2], lane) : a;
  const result = evaluateLane(node, a, b, c);
  if (node.op === Op.Bitcast || node.op === Op.Select) return result;
  const from = args[0].type;
  if (isDelicate(from, a) || isDelicate(from, b) || isDelicate(from, c)) return undefined;
  return isDelicate(node.type, result) ? undefined : result;
}

/** Evaluates a lane-wise node if its operands are constants. Those of splats become scalar first. */
export function foldConstants(b: ValueBuilder, node: Node): Node | undefined {
  const args = node.args;
  for (let i = 0; i < args.length; i++) if (!isConstant(args[i])) return undefined;
  if (args.every(isUniformConstant)) {
    const bits = foldLane(node, 0);
    if (bits === undefined) return undefined;
    return b.coerce(scalarConstant(b, scalarOf(node.type), bits), node.type);
  }
  if (isWide(node.type)) return undefined;
  const lanes = Array.from({ length: LANES }, (_, lane) => foldLane(node, lane));
  return lanes.includes(undefined) ? undefined : vectorConstant(b, node.type, lanes as number[]);
}
