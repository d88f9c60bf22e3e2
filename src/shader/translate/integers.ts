import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { isWide, Type } from '../../ir/types.ts';
import { Spv } from '../spirv/opcodes.ts';
import { each, eachExact, eachSigned, type Handlers, type Operation } from './operation.ts';
import { extreme, narrow, signExtend, splitWords } from './scalars.ts';

function heldWidth(node: Node): number {
  return isWide(node.type) ? 64 : 32;
}

/** `count` low bits, up to all of them. */
function lowBits(b: Builder, like: Node, count: Node): Node {
  const some = b.not(b.shl(b.constant(like.type, -1), count));
  return b.select(b.geU(count, heldWidth(like)), -1, some);
}

function insertField(b: Builder, base: Node, field: Node, offset: Node, count: Node): Node {
  const mask = b.shl(lowBits(b, base, b.toInt(count)), b.toInt(offset));
  return b.or(b.andNot(base, mask), b.and(b.shl(field, b.toInt(offset)), mask));
}

function extractSignedField(b: Builder, base: Node, offset: Node, count: Node): Node {
  const unused = b.sub(heldWidth(base), b.toInt(count));
  const field = b.shrS(b.shl(base, b.sub(unused, b.toInt(offset))), unused);
  return b.select(b.eq(count, 0), 0, field);
}

function reverseWord(b: Builder, word: Node): Node {
  let result = word;
  for (const [index, mask] of [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0xffff].entries()) {
    const distance = 1 << index;
    result = b.or(b.shl(b.and(result, mask), distance), b.and(b.shrU(result, distance), mask));
  }
  return result;
}

function reverse(b: Builder, x: Node, width: number): Node {
  const [low, high] = splitWords(b, x).map((word) => reverseWord(b, word));
  return high ? b.join(high, low) : b.shrU(low, 32 - width);
}

function countBits(b: Builder, x: Node, type: Type): Node {
  const counts = splitWords(b, x).map((word) => b.popCount(word));
  return b.convertU(
    counts.reduce((low, high) => b.add(low, high)),
    type,
  );
}

function wideHighProduct(b: Builder, x: Node, y: Node, signed: boolean): Node {
  const halves = (value: Node): Node[] => splitWords(b, value).map((w) => b.convertU(w, Type.I64));
  const [[xLow, xHigh], [yLow, yHigh]] = [halves(x), halves(y)];
  const middle = b.add(b.mul(xHigh, yLow), b.shrU(b.mul(xLow, yLow), 32));
  const other = b.add(b.mul(xLow, yHigh), b.and(middle, 2 ** 32 - 1));
  const high = b.add(b.mul(xHigh, yHigh), b.add(b.shrU(middle, 32), b.shrU(other, 32)));
  if (!signed) return high;
  return b.sub(b.sub(high, b.and(b.shrS(x, 63), y)), b.and(b.shrS(y, 63), x));
}

function highProduct(b: Builder, x: Node, y: Node, width: number, signed: boolean): Node {
  if (width === 64) return wideHighProduct(b, x, y, signed);
  if (width < 32) return b.shrU(b.mul(x, y), width);
  return b.binary(signed ? Op.MulHigh : Op.MulHighU, x, y);
}

type PairFunction = (x: Node, y: Node, fit: (node: Node) => Node, width: number) => [Node, Node];

/** For the instructions that give a struct of two values of their operands' type. */
function pairs(op: Operation, signed: boolean, f: PairFunction): Node[] {
  const { scalar } = op.type.member(0).type;
  const fit = (node: Node): Node => narrow(op.b, scalar, node);
  const [xs, ys] = [0, 1].map((i) => (signed ? op.signedNodes(i) : op.nodes(i)));
  const results = xs.map((x, i) => f(x, ys[i], fit, scalar.width));
  return [0, 1].flatMap((member) => results.map((pair) => fit(pair[member])));
}

function multiplyExtended(op: Operation, signed: boolean): Node[] {
  const { b } = op;
  return pairs(op, signed, (x, y, _, width) => [b.mul(x, y), highProduct(b, x, y, width, signed)]);
}

function flag(b: Builder, condition: Node, like: Node): Node {
  return b.select(condition, b.constant(like.type, 1), 0);
}

/** The components of an operand of an integer dot product, extended to the result's leaf type. */
function dotOperand(op: Operation, index: number, signed: boolean): Node[] {
  const { b } = op;
  const { type, nodes } = op.value(index);
  const packed = type.kind === 'int';
  const parts = packed
    ? [0, 8, 16, 24].map((shift) => b.and(b.shrU(nodes[0], shift), 0xff))
    : nodes;
  const [leaf] = op.type.leaves;
  const width = packed ? 8 : type.scalar.width;
  return parts.map((x) =>
    signed ? b.convert(signExtend(b, width, x), leaf) : b.convertU(x, leaf),
  );
}

function addSaturating(b: Builder, x: Node, y: Node, width: number, signed: boolean): Node {
  const sum = b.add(x, y);
  const [low, high] = [false, true].map((largest) => extreme(b, width, signed, largest));
  if (width < 32) return b.clamp(sum, low, high);
  if (!signed) return b.select(b.ltU(sum, x), high, sum);
  const overflows = b.lt(b.and(b.xor(sum, x), b.xor(sum, y)), 0);
  return b.select(overflows, b.select(b.lt(y, 0), low, high), sum);
}

function dot(firstSigned: boolean, secondSigned: boolean, accumulates: boolean) {
  return (op: Operation): Node[] => {
    const { b } = op;
    const ys = dotOperand(op, 1, secondSigned);
    const products = dotOperand(op, 0, firstSigned).map((x, i) => b.mul(x, ys[i]));
    const sum = products.reduce((x, y) => b.add(x, y));
    if (!accumulates) return op.narrow([sum]);
    const [accumulator] = firstSigned ? op.signedNodes(2) : op.nodes(2);
    return op.narrow([addSaturating(b, sum, accumulator, op.type.width, firstSigned)]);
  };
}

export const integerHandlers: Handlers = {
  [Spv.ShiftLeftLogical]: each((b, x, y) => b.shl(x, b.toInt(y))),
  [Spv.ShiftRightLogical]: eachExact((b, x, y) => b.shrU(x, b.toInt(y))),
  [Spv.ShiftRightArithmetic]: eachSigned((b, x, y) => b.shrS(x, b.toInt(y))),
  [Spv.BitwiseOr]: eachExact((b, x, y) => b.or(x, y)),
  [Spv.BitwiseXor]: eachExact((b, x, y) => b.xor(x, y)),
  [Spv.BitwiseAnd]: eachExact((b, x, y) => b.and(x, y)),
  [Spv.Not]: each((b, x) => b.not(x)),
  [Spv.BitFieldInsert]: each(insertField),
  [Spv.BitFieldSExtract]: each(extractSignedField),
  [Spv.BitFieldUExtract]: eachExact((b, base, offset, count) =>
    b.and(b.shrU(base, b.toInt(offset)), lowBits(b, base, b.toInt(count))),
  ),
  [Spv.BitReverse]: (op) => op.map((b, x) => reverse(b, x, op.type.scalar.width)),
  [Spv.BitCount]: (op) => op.map((b, x) => countBits(b, x, op.type.leaves[0])),

  [Spv.IAddCarry]: (op) =>
    pairs(op, false, (x, y, fit) => {
      const sum = fit(op.b.add(x, y));
      return [sum, flag(op.b, op.b.ltU(sum, x), x)];
    }),
  [Spv.ISubBorrow]: (op) =>
    pairs(op, false, (x, y) => [op.b.sub(x, y), flag(op.b, op.b.ltU(x, y), x)]),
  [Spv.UMulExtended]: (op) => multiplyExtended(op, false),
  [Spv.SMulExtended]: (op) => multiplyExtended(op, true),

  [Spv.SDot]: dot(true, true, false),
  [Spv.UDot]: dot(false, false, false),
  [Spv.SUDot]: dot(true, false, false),
  [Spv.SDotAccSat]: dot(true, true, true),
  [Spv.UDotAccSat]: dot(false, false, true),
  [Spv.SUDotAccSat]: dot(true, false, true),
};
