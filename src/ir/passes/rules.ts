import { constantValue, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { isFloat, isVector, isWide, scalarOf, Type } from '../types.ts';
import type { ValueBuilder } from '../value-builder.ts';
import { isConstant, isUniformConstant } from './fold.ts';
import { possibleBits } from './known-bits.ts';
import { vectorRules } from './vector-rules.ts';

/**
 * Gives a simpler value equal to `node`, whose first operands are `x` and `y`, or nothing. Constants
 * are already to the right in commutative operations. Float rules are exact.
 */
export type Rule = (b: ValueBuilder, node: Node, x: Node, y: Node) => Node | undefined;

export type Rules = Partial<Record<Op, Rule>>;

function isAllOnes(node: Node): boolean {
  if (isFloat(node.type)) return false;
  return constantValue(node) === (scalarOf(node.type) === Type.Bool ? 1 : -1);
}

function isOne(node: Node): boolean {
  return (node.op === Op.Const || node.op === Op.Splat) && constantValue(node) === 1;
}

/** All bits clear, so not a negative zero. */
export function isZero(node: Node): boolean {
  const scalar = node.op === Op.Splat ? node.args[0] : node;
  return scalar.op === Op.Const && scalar.imm === 0 && scalar.aux === 0;
}

/** The exponent, if the node is a constant power of two that a number holds exactly. */
function exponentOf(node: Node): number | undefined {
  const value = constantValue(node);
  if (value === undefined || !(value > 0 && value < 2 ** 53)) return undefined;
  const exponent = Math.round(Math.log2(value));
  return 2 ** exponent === value ? exponent : undefined;
}

/** `(x op c) op d` as `x op (c op d)`. */
function mergeConstants(b: ValueBuilder, node: Node, x: Node, y: Node): Node | undefined {
  if (x.op !== node.op || isFloat(node.type)) return undefined;
  if (!isConstant(y) || !isConstant(x.args[1])) return undefined;
  return b.binary(node.op, x.args[0], b.binary(node.op, x.args[1], y));
}

const shift: Rule = (b, node, x, y) => {
  if (y.op === Op.Splat) return b.shift(node.op, x, y.args[0]);
  if (isZero(x)) return x;
  if (y.op !== Op.Const) return undefined;
  const width = isWide(node.type) ? 64 : 32;
  const count = y.imm & (width - 1);
  if (count === 0) return x;
  if (count !== y.imm) return b.shift(node.op, x, count);
  if (x.op !== node.op || x.args[1].op !== Op.Const) return undefined;
  const total = count + x.args[1].imm;
  return total < width ? b.shift(node.op, x.args[0], total) : undefined;
};

const extreme: Rule = (b, node, x, y) => {
  if (x === y) return x;
  if (x.op === node.op && x.args[1] === y) return x;
  return mergeConstants(b, node, x, y);
};

const comparison: Rule = (b, node, x, y) => {
  const op = node.op;
  if (isFloat(x.type)) return undefined;
  if (x === y) return b.constant(node.type, op === Op.Eq || op === Op.Le || op === Op.LeU ? 1 : 0);
  if (op === Op.LtU && isZero(y)) return b.constant(node.type, 0);
  if (op === Op.LeU && isZero(x)) return b.constant(node.type, 1);
  if (op !== Op.Eq && op !== Op.Ne) return undefined;
  if (scalarOf(x.type) === Type.Bool) return op === Op.Ne ? b.xor(x, y) : b.not(b.xor(x, y));
  if (x.op !== Op.Select || x.args[0].type !== node.type || !isUniformConstant(y)) return undefined;
  const [condition, whenTrue, whenFalse] = x.args;
  if (!isUniformConstant(whenTrue) || !isUniformConstant(whenFalse)) return undefined;
  return b.select(condition, b.compare(op, whenTrue, y), b.compare(op, whenFalse, y));
};

const conversion: Rule = (b, node, x) => {
  if (x.type === node.type) return x;
  if (scalarOf(node.type) === Type.I32) {
    const widens = x.op === Op.Convert || x.op === Op.ConvertU || x.op === Op.Join;
    if (widens && !isFloat(x.type) && x.args[0].type === node.type) return x.args[0];
  }
  if (scalarOf(x.type) !== Type.I32 || possibleBits(x) < 0) return undefined;
  // Either reading is right, so take the cheaper one.
  const cheaper = isFloat(node.type) ? Op.Convert : Op.ConvertU;
  return node.op === cheaper ? undefined : b.emit(cheaper, node.type, [x]);
};

function selectBooleans(b: ValueBuilder, test: Node, yes: Node, no: Node): Node | undefined {
  if (isZero(no) || no === test) return b.and(test, yes);
  if (isZero(yes)) return b.andNot(no, test);
  if (isAllOnes(yes) || yes === test) return b.or(test, no);
  return isAllOnes(no) ? b.or(b.not(test), yes) : undefined;
}

const scalarRules: Rules = {
  [Op.Add](b, node, x, y) {
    if (y.op === Op.Neg) return b.sub(x, y.args[0]);
    if (isFloat(node.type)) return undefined;
    if (isZero(y)) return x;
    return mergeConstants(b, node, x, y);
  },
  [Op.Sub](b, node, x, y) {
    if (isZero(y)) return x;
    if (y.op === Op.Neg) return b.add(x, y.args[0]);
    if (isFloat(node.type)) return undefined;
    if (x === y) return b.constant(node.type, 0);
    if (x.op === Op.Add && x.args[0] === y) return x.args[1];
    return isUniformConstant(y) ? b.add(x, b.neg(y)) : undefined;
  },
  [Op.Mul](b, node, x, y) {
    if (!isUniformConstant(y)) return undefined;
    const factor = constantValue(y);
    if (factor === 1) return x;
    if (isFloat(node.type)) return undefined;
    if (factor === 0) return y;
    if (factor === -1) return b.neg(x);
    const exponent = exponentOf(y);
    return exponent === undefined ? mergeConstants(b, node, x, y) : b.shl(x, exponent);
  },
  [Op.Div](b, node, x, y) {
    if (constantValue(y) === 1) return x;
    const exponent = isFloat(node.type) ? exponentOf(y) : undefined;
    return exponent !== undefined && exponent > -100 ? b.mul(x, 2 ** -exponent) : undefined;
  },
  [Op.DivU](b, _node, x, y) {
    const exponent = exponentOf(y);
    return exponent === undefined ? undefined : b.shrU(x, exponent);
  },
  [Op.RemU]: (b, _node, x, y) => (exponentOf(y) === undefined ? undefined : b.and(x, b.sub(y, 1))),
  [Op.Neg]: (_b, _node, x) => (x.op === Op.Neg ? x.args[0] : undefined),
  [Op.Abs]: (b, _node, x) => (x.op === Op.Neg || x.op === Op.Abs ? b.abs(x.args[0]) : undefined),
  [Op.Min]: extreme,
  [Op.Max]: extreme,
  [Op.MinU]: extreme,
  [Op.MaxU]: extreme,
  [Op.Fma](b, node, x, y) {
    const addend = node.args[2];
    if (isOne(x)) return b.add(y, addend);
    if (isOne(y)) return b.add(x, addend);
    const isNoAddend = isUniformConstant(addend) && Object.is(constantValue(addend), -0);
    return isNoAddend ? b.mul(x, y) : undefined;
  },
  [Op.Round]: (_b, _node, x) => (x.op === Op.Round ? x : undefined),
  [Op.And](b, node, x, y) {
    if (x === y || isAllOnes(y)) return x;
    if (isZero(y)) return y;
    if (y.op === Op.Not) return b.andNot(x, y.args[0]);
    if (x.op === Op.Not && !isConstant(y)) return b.andNot(y, x.args[0]);
    if (x.op === Op.And && x.args.includes(y)) return x;
    if (y.op === Op.And && y.args.includes(x)) return y;
    if (scalarOf(node.type) === Type.I32 && isUniformConstant(y)) {
      if ((possibleBits(x) & ~constantValue(y)!) === 0) return x;
    }
    return mergeConstants(b, node, x, y);
  },
  [Op.AndNot](b, node, x, y) {
    if (x === y) return b.constant(node.type, 0);
    if (isZero(x)) return x;
    if (isAllOnes(x)) return b.not(y);
    if (y.op === Op.Not) return b.and(x, y.args[0]);
    return isUniformConstant(y) && !isFloat(y.type) ? b.and(x, b.not(y)) : undefined;
  },
  [Op.Or](b, node, x, y) {
    if (x === y || isZero(y)) return x;
    return isAllOnes(y) ? y : mergeConstants(b, node, x, y);
  },
  [Op.Xor](b, node, x, y) {
    if (x === y) return b.constant(node.type, 0);
    if (isZero(y)) return x;
    return isAllOnes(y) ? b.not(x) : mergeConstants(b, node, x, y);
  },
  [Op.Not]: (_b, _node, x) => (x.op === Op.Not ? x.args[0] : undefined),
  [Op.Shl]: shift,
  [Op.ShrU]: shift,
  [Op.ShrS]: shift,
  [Op.Eq]: comparison,
  [Op.Ne]: comparison,
  [Op.Lt]: comparison,
  [Op.Le]: comparison,
  [Op.LtU]: comparison,
  [Op.LeU]: comparison,
  [Op.Select](b, node, test, yes) {
    const no = node.args[2];
    const known = constantValue(test);
    if (known !== undefined) return known ? yes : no;
    if (yes === no) return yes;
    if (test.op === Op.Not) return b.select(test.args[0], no, yes);
    if (yes.op === Op.Select && yes.args[0] === test) return b.select(test, yes.args[1], no);
    if (no.op === Op.Select && no.args[0] === test) return b.select(test, yes, no.args[2]);
    if (isVector(node.type) && !isVector(test.type)) return b.select(b.splat(test), yes, no);
    return scalarOf(node.type) === Type.Bool ? selectBooleans(b, test, yes, no) : undefined;
  },
  [Op.Bitcast](b, node, x) {
    if (x.type === node.type) return x;
    return x.op === Op.Bitcast ? b.bitcast(x.args[0], node.type) : undefined;
  },
  [Op.Convert]: conversion,
  [Op.ConvertU]: conversion,
  [Op.HighWord](b, node, x) {
    if (x.op === Op.Join) return x.args[1];
    return x.op === Op.ConvertU && x.args[0].type === node.type
      ? b.constant(node.type, 0)
      : undefined;
  },
  [Op.Join](_b, node, low, high) {
    const whole = high.args[0];
    const isSplit = low.op === Op.Convert && high.op === Op.HighWord && low.args[0] === whole;
    return isSplit && whole.type === node.type ? whole : undefined;
  },
};

export const rules: Rules = { ...scalarRules, ...vectorRules };
