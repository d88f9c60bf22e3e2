import type { Node } from '../../ir/node.ts';
import { LANES } from '../../ir/types.ts';
import { GroupOperation } from '../spirv/enums.ts';
import { Spv } from '../spirv/opcodes.ts';
import type { Handler, Handlers, Operation } from './operation.ts';
import type { ScopedBuilder } from './scoped-builder.ts';

const ALL_LANES = 2 ** LANES - 1;

function firstActiveLane(b: ScopedBuilder): Node {
  return b.trailingZeros(b.ballot(b.bool(true)));
}

function all(b: ScopedBuilder, condition: Node): Node[] {
  return [b.eq(b.ballot(b.not(condition)), 0)];
}

function any(b: ScopedBuilder, condition: Node): Node[] {
  return [b.ne(b.ballot(condition), 0)];
}

function readLanes(b: ScopedBuilder, nodes: readonly Node[], lane: Node): Node[] {
  return nodes.map((node) => b.readLane(node, lane));
}

function allEqual(op: Operation, operand: number): Node[] {
  const { b } = op;
  const nodes = op.nodes(operand);
  const isBool = op.value(operand).type.scalar.kind === 'bool';
  const matches = readLanes(b, nodes, firstActiveLane(b)).map((first, i) =>
    isBool ? b.not(b.xor(first, nodes[i])) : b.eq(first, nodes[i]),
  );
  return all(
    b,
    matches.reduce((x, y) => b.and(x, y)),
  );
}

function ballot(b: ScopedBuilder, condition: Node): Node[] {
  return [b.ballot(condition), b.i32(0), b.i32(0), b.i32(0)];
}

/** The bits of a ballot that stand for lanes. */
function laneBits(op: Operation, operand: number): Node {
  return op.b.and(op.nodes(operand)[0], ALL_LANES);
}

function testBit(op: Operation, bit: Node): Node[] {
  return [op.b.ne(op.b.and(op.b.shrU(laneBits(op, 1), bit), 1), 0)];
}

function integerResult(op: Operation, node: Node): Node[] {
  return op.narrow([op.b.convertU(node, op.type.leaves[0])]);
}

function countBits(op: Operation): Node[] {
  const { b } = op;
  let bits = laneBits(op, 2);
  if (op.word(1) !== GroupOperation.Reduce) {
    const excluded = op.word(1) === GroupOperation.InclusiveScan ? -2 : -1;
    bits = b.andNot(bits, b.shl(excluded, op.context.lane));
  }
  return integerResult(op, b.popCount(bits));
}

/** Operand 1 from the lane that `source` finds from this lane and operand 2. */
function shuffle(
  source: (b: ScopedBuilder, lane: Node, operand: Node, op: Operation) => Node,
): Handler {
  return (op) => readLanes(op.b, op.nodes(1), source(op.b, op.context.lane, op.index(2), op));
}

function rotated(b: ScopedBuilder, lane: Node, delta: Node, op: Operation): Node {
  const within = (op.count > 3 ? Math.min(op.constant(3), LANES) : LANES) - 1;
  return b.or(b.andNot(lane, within), b.and(b.add(lane, delta), within));
}

/** Whether `condition` holds for an active invocation of this quad. */
function anyInQuad({ b, context }: Operation, condition: Node): Node {
  return b.ne(b.and(b.shrU(b.ballot(condition), b.and(context.lane, ~3)), 0xf), 0);
}

export const subgroupHandlers: Handlers = {
  [Spv.GroupNonUniformQuadAnyKHR]: (op) => [anyInQuad(op, op.node(0))],
  [Spv.GroupNonUniformQuadAllKHR]: (op) => [op.b.not(anyInQuad(op, op.b.not(op.node(0))))],
  [Spv.GroupNonUniformElect]: ({ b, context }) => [b.eq(context.lane, firstActiveLane(b))],
  [Spv.GroupNonUniformAll]: (op) => all(op.b, op.node(1)),
  [Spv.GroupNonUniformAny]: (op) => any(op.b, op.node(1)),
  [Spv.GroupNonUniformAllEqual]: (op) => allEqual(op, 1),
  [Spv.GroupNonUniformBroadcastFirst]: (op) => readLanes(op.b, op.nodes(1), firstActiveLane(op.b)),
  [Spv.GroupNonUniformBroadcast]: (op) => readLanes(op.b, op.nodes(1), op.index(2)),
  [Spv.GroupNonUniformShuffle]: (op) => readLanes(op.b, op.nodes(1), op.index(2)),
  [Spv.GroupNonUniformShuffleXor]: shuffle((b, lane, mask) => b.xor(lane, mask)),
  [Spv.GroupNonUniformShuffleUp]: shuffle((b, lane, delta) => b.sub(lane, delta)),
  [Spv.GroupNonUniformShuffleDown]: shuffle((b, lane, delta) => b.add(lane, delta)),
  [Spv.GroupNonUniformRotateKHR]: shuffle(rotated),
  [Spv.GroupNonUniformQuadBroadcast]: shuffle((b, lane, index) => b.or(b.and(lane, ~3), index)),
  [Spv.GroupNonUniformQuadSwap]: (op) => {
    const flip = (op.constant(2) + 1) & 3;
    return op.nodes(1).map((node) => op.b.swizzleLanes(node, (lane) => lane ^ flip));
  },

  [Spv.GroupNonUniformBallot]: (op) => ballot(op.b, op.node(1)),
  [Spv.GroupNonUniformInverseBallot]: (op) => testBit(op, op.context.lane),
  [Spv.GroupNonUniformBallotBitExtract]: (op) => testBit(op, op.index(2)),
  [Spv.GroupNonUniformBallotBitCount]: countBits,
  [Spv.GroupNonUniformBallotFindLSB]: (op) =>
    integerResult(op, op.b.trailingZeros(laneBits(op, 1))),
  [Spv.GroupNonUniformBallotFindMSB]: (op) =>
    integerResult(op, op.b.sub(31, op.b.leadingZeros(laneBits(op, 1)))),

  [Spv.SubgroupBallotKHR]: (op) => ballot(op.b, op.node(0)),
  [Spv.SubgroupFirstInvocationKHR]: (op) => readLanes(op.b, op.nodes(0), firstActiveLane(op.b)),
  [Spv.SubgroupReadInvocationKHR]: (op) => readLanes(op.b, op.nodes(0), op.index(1)),
  [Spv.SubgroupAllKHR]: (op) => all(op.b, op.node(0)),
  [Spv.SubgroupAnyKHR]: (op) => any(op.b, op.node(0)),
  [Spv.SubgroupAllEqualKHR]: (op) => allEqual(op, 0),
};
