import { constantValue, type Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { possibleBits } from '../../ir/passes/known-bits.ts';
import { isZero } from '../../ir/passes/rules.ts';
import { isFloat, isVector, isWide, Type } from '../../ir/types.ts';
import type { Form } from '../form.ts';
import { Address, type Value } from '../machine.ts';
import { Vector } from '../vector-forms.ts';
import { compareFloats, maskFromBool } from './conditions.ts';
import { broadcastInteger } from './lanes.ts';
import { joinWords, pickWords } from './pairs.ts';
import { type Part, type Selection, sized } from './selection.ts';
import { shuffleBytes } from './shuffles.ts';

const SIGN = 1 << 31;
/** Keeps vroundps from raising the inexact flag. */
const QUIETLY = 8;
const ODD_LANES = 0xaa;
const ODD_TO_EVEN = 0xf5;

type Forms = Partial<Record<Op, Form>>;

const bitwiseForms: Forms = { [Op.And]: Vector.and, [Op.Or]: Vector.or, [Op.Xor]: Vector.xor };

const floatForms: Forms = {
  ...bitwiseForms,
  [Op.Add]: Vector.addFloat,
  [Op.Sub]: Vector.subFloat,
  [Op.Mul]: Vector.mulFloat,
  [Op.Div]: Vector.divFloat,
  [Op.Min]: Vector.minFloat,
  [Op.Max]: Vector.maxFloat,
};

const integerForms: Forms = {
  ...bitwiseForms,
  [Op.Add]: Vector.add,
  [Op.Sub]: Vector.sub,
  [Op.Mul]: Vector.mul,
  [Op.Min]: Vector.min,
  [Op.Max]: Vector.max,
  [Op.MinU]: Vector.minUnsigned,
  [Op.MaxU]: Vector.maxUnsigned,
};

/** By whether the product, then the addend, is negated. */
const fmaForms = [Vector.mulAdd, Vector.mulSub, Vector.negatedMulAdd, Vector.negatedMulSub];

/** What the node negates, or else the node. */
function withoutSign(s: Selection, node: Node): Node {
  const inner = node.op === Op.Splat ? node.args[0] : node;
  return inner.op === Op.Neg && s.isNear(inner) ? inner.args[0] : node;
}

function fma(s: Selection, { type, args }: Node, part: Part): Value {
  const x = withoutSign(s, args[0]);
  const y = withoutSign(s, args[1]);
  const z = withoutSign(s, args[2]);
  const isProductNegated = (x !== args[0]) !== (y !== args[1]);
  const form = sized(fmaForms[(isProductNegated ? 2 : 0) + (z !== args[2] ? 1 : 0)], type);
  const swaps = x.op === Op.Load;
  const a = s.use(swaps ? y : x, part);
  const b = s.source(swaps ? x : y, part);
  const c = b instanceof Address ? s.use(z, part) : s.source(z, part);
  const instruction = s.add(form, a, b);
  if (c instanceof Address) instruction.address = c;
  else instruction.c = c;
  return instruction.result!;
}

function multiplyHigh(s: Selection, { args }: Node, form: Form): Value {
  const [a, b] = [s.use(args[0]), s.use(args[1])];
  const oddLanes = (value: Value): Value => s.op(Vector.swizzle, null, value, ODD_TO_EVEN);
  const even = oddLanes(s.op(form, a, b));
  const odd = s.op(form, oddLanes(a), args[1].op === Op.Splat ? b : oddLanes(b));
  return s.op(Vector.blend, even, odd, ODD_LANES);
}

/** Whether the upper word of every lane is known to be zero. */
function fitsWord(node: Node): boolean {
  if (node.op === Op.ShrU) return constantValue(node.args[1]) === 32;
  const bound = constantValue(node.op === Op.And ? node.args[1] : node);
  return bound !== undefined && bound >= 0 && bound < 2 ** 32;
}

/** AVX2 multiplies only the low words of 64-bit lanes. */
function multiplyWide(s: Selection, { args: [x, y] }: Node, part: Part): Value {
  const [a, b] = [s.use(x, part), s.use(y, part)];
  let product = s.op(Vector.mulEvenUnsigned, a, b);
  const addCrossTerm = (whole: Value, low: Value): void => {
    const term = s.op(Vector.mulEvenUnsigned, s.op(Vector.swizzle, null, whole, ODD_TO_EVEN), low);
    product = s.op(Vector.add.wide, product, s.op(Vector.shlImmediate.wide, null, term, 32));
  };
  if (!fitsWord(x)) addCrossTerm(a, b);
  if (!fitsWord(y)) addCrossTerm(b, a);
  return product;
}

function shift(s: Selection, node: Node, part: Part, form: Form, withImmediate: Form): Value {
  const [value, count] = node.args;
  const limit = isWide(node.type) ? 63 : 31;
  const known = constantValue(count);
  if (known !== undefined)
    return s.op(sized(withImmediate, node.type), null, s.use(value, part), known & limit);
  let counts = isVector(count.type) ? s.use(count) : broadcastInteger(s, count);
  if ((possibleBits(count) & ~limit) !== 0)
    counts = s.op(Vector.and, counts, s.splatConstant(limit));
  if (isWide(node.type)) counts = joinWords(s, counts, s.splatConstant(0), part);
  return s.op(sized(form, node.type), s.use(value, part), counts);
}

/** Of the integer comparisons, lowering leaves only Eq and Lt. */
function comparePart(s: Selection, node: Node, part: Part): Value {
  const [a, b] = node.args;
  if (isFloat(a.type)) return compareFloats(s, node, part);
  if (node.op === Op.Eq) return s.binary(sized(Vector.equal, a.type), a, b, part);
  return s.binary(sized(Vector.greater, a.type), b, a, part);
}

function select(s: Selection, { type, args }: Node, part: Part): Value {
  const [test, whenTrue, whenFalse] = args;
  if (test.op === Op.Lanes && !isWide(type)) {
    const bits = (test.data as number[]).reduce(
      (all, lane, index) => all | (lane & (1 << index)),
      0,
    );
    return s.binary(Vector.blend, whenFalse, whenTrue, 0, bits);
  }
  let mask = isVector(test.type) ? s.use(test) : maskFromBool(s, test);
  if (isWide(type) && isVector(test.type)) mask = joinWords(s, mask, mask, part);
  if (isZero(whenFalse)) return s.op(Vector.and, mask, s.source(whenTrue, part));
  if (isZero(whenTrue)) return s.op(Vector.notAnd, mask, s.source(whenFalse, part));
  const blend = s.add(Vector.blendByMask, s.use(whenFalse, part), s.source(whenTrue, part));
  blend.c = mask;
  return blend.result!;
}

/** One shuffle for `(x >>> 8) & 255` and `(x >>> 16) & 255`. */
function extractByte(s: Selection, { args }: Node): Value | undefined {
  const shifted = args[0];
  if (shifted.op !== Op.ShrU || shifted.mark !== 1 || !s.isNear(shifted)) return undefined;
  const count = constantValue(shifted.args[1]);
  if ((count !== 8 && count !== 16) || constantValue(args[1]) !== 0xff) return undefined;
  const pattern = new Array<number>(16).fill(-1);
  for (let byte = 0; byte < 16; byte += 4) pattern[byte] = byte + count / 8;
  return shuffleBytes(s, s.use(shifted.args[0]), pattern);
}

/** The lane-wise operations whose result is a vector or a float, but for conversions. */
export function selectVector(s: Selection, node: Node, part: Part): Value {
  const { op, type, args } = node;
  const a = args[0];
  const byte = op === Op.And && type === Type.VI32 ? extractByte(s, node) : undefined;
  if (byte !== undefined) return byte;
  if (op === Op.Mul && type === Type.VI64) return multiplyWide(s, node, part);
  const form = (isFloat(type) ? floatForms : integerForms)[op];
  if (form !== undefined) return s.binary(sized(form, type), a, args[1], part);
  switch (op) {
    case Op.Fma:
      return fma(s, node, part);
    case Op.Select:
      return select(s, node, part);
    case Op.MulHigh:
      return multiplyHigh(s, node, Vector.mulEven);
    case Op.MulHighU:
      return multiplyHigh(s, node, Vector.mulEvenUnsigned);
    case Op.Neg:
      if (!isFloat(type))
        return s.op(sized(Vector.sub, type), s.splatConstant(0), s.source(a, part));
      return s.op(Vector.xor, s.use(a, part), s.splatConstant(isWide(type) ? 0 : SIGN, SIGN));
    case Op.Abs:
      if (!isFloat(type)) return s.op(Vector.abs, null, s.source(a));
      return s.op(Vector.and, s.use(a, part), s.splatConstant(isWide(type) ? -1 : ~SIGN, ~SIGN));
    case Op.Sqrt:
      return s.op(sized(Vector.sqrt, type), null, s.source(a, part));
    case Op.Round:
      return s.op(sized(Vector.round, type), null, s.source(a, part), node.imm | QUIETLY);
    case Op.AndNot:
      return s.binary(Vector.notAnd, args[1], a, part);
    case Op.Not:
      return s.op(Vector.xor, s.use(a, part), s.splatConstant(-1));
    case Op.Shl:
      return shift(s, node, part, Vector.shl, Vector.shlImmediate);
    case Op.ShrU:
      return shift(s, node, part, Vector.shr, Vector.shrImmediate);
    case Op.ShrS:
      return shift(s, node, part, Vector.sar, Vector.sarImmediate);
    default:
      if (!isWide(a.type)) return comparePart(s, node, 0);
      return pickWords(s, comparePart(s, node, 0), comparePart(s, node, 1), false);
  }
}
