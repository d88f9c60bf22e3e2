import type { Builder } from '../../ir/builder.ts';
import { constantValue, type Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { possibleBits } from '../../ir/passes/known-bits.ts';
import { isFloat, isVector, isWide, LANES, scalarOf, Type } from '../../ir/types.ts';

function mostNegative(type: Type): number {
  return isWide(type) ? -(2 ** 63) : -(2 ** 31);
}

export function scalarize(b: Builder, { op, type, args }: Node): Node {
  let result = b.constant(type, 0);
  for (let lane = 0; lane < LANES; lane++) {
    const operands = args.map((arg) => b.extract(arg, lane));
    result = b.insert(result, lane, b.emit(op, scalarOf(type), operands));
  }
  return result;
}

export function expandExtreme(b: Builder, { op, args: [x, y] }: Node): Node {
  if (op === Op.Abs) return b.select(b.lt(x, 0), b.neg(x), x);
  const isLess = op === Op.Min || op === Op.Max ? b.lt(x, y) : b.ltU(x, y);
  return op === Op.Min || op === Op.MinU ? b.select(isLess, x, y) : b.select(isLess, y, x);
}

export function expandScalarMulHigh(b: Builder, { op, args }: Node): Node {
  const [x, y] = args.map((arg) =>
    op === Op.MulHigh ? b.convert(arg, Type.I64) : b.convertU(arg, Type.I64),
  );
  return b.highWord(b.mul(x, y));
}

export function expandWideShrS(b: Builder, { args: [x, count] }: Node): Node {
  const sign = b.shrS(b.highWord(x), 31);
  const flip = b.join(sign, sign);
  return b.xor(b.shrU(b.xor(x, flip), count), flip);
}

export function expandPopCount(b: Builder, { args: [x] }: Node): Node {
  const pairs = b.sub(x, b.and(b.shrU(x, 1), 0x55555555));
  const nibbles = b.add(b.and(pairs, 0x33333333), b.and(b.shrU(pairs, 2), 0x33333333));
  const bytes = b.and(b.add(nibbles, b.shrU(nibbles, 4)), 0x0f0f0f0f);
  return b.shrU(b.mul(bytes, 0x01010101), 24);
}

/** Reads the exponent of a float. Clearing the second highest bit keeps it from rounding up. */
export function expandLeadingZeros(b: Builder, { args: [x] }: Node): Node {
  const exponent = b.shrU(b.asInt(b.toFloat(b.andNot(x, b.shrU(x, 1)))), 23);
  return b.clamp(b.sub(127 + 31, exponent), 0, 32);
}

export function expandTrailingZeros(b: Builder, { args: [x] }: Node): Node {
  return b.sub(32, b.leadingZeros(b.andNot(b.sub(x, 1), x)));
}

/** Any comparison of integer vectors, from Eq and Lt. */
export function expandComparison(b: Builder, { op, args: [x, y] }: Node): Node {
  if (op === Op.Ne) return b.not(b.eq(x, y));
  if (op === Op.Le) {
    const [low, high] = isWide(x.type) ? [] : [constantValue(x), constantValue(y)];
    if (low !== undefined && low > mostNegative(x.type)) return b.lt(low - 1, y);
    return high !== undefined && high < 2 ** 31 - 1 ? b.lt(x, high + 1) : b.not(b.lt(y, x));
  }
  if ((possibleBits(x) | possibleBits(y)) >= 0) return op === Op.LtU ? b.lt(x, y) : b.le(x, y);
  if (op === Op.LeU) return isWide(x.type) ? b.not(b.ltU(y, x)) : b.eq(b.minU(x, y), x);
  return b.lt(b.xor(x, mostNegative(x.type)), b.xor(y, mostNegative(x.type)));
}

function unsignedToFloat(b: Builder, x: Node, type: Type): Node {
  if (isWide(x.type)) {
    const halved = b.convert(b.or(b.shrU(x, 1), b.and(x, 1)), type);
    return b.select(b.lt(x, 0), b.add(halved, halved), b.convert(x, type));
  }
  if (!isVector(type)) return b.convert(b.convertU(x, Type.I64), type);
  if (isWide(type)) return b.add(b.convert(b.xor(x, mostNegative(x.type)), type), 2 ** 31);
  return b.fma(b.toFloat(b.shrU(x, 16)), 2 ** 16, b.toFloat(b.and(x, 0xffff)));
}

/** A signed conversion that overflows gives just the top bit, which the excess is added to. */
function floatToUnsigned(b: Builder, x: Node, type: Type): Node {
  const half = -mostNegative(type);
  const positive = b.max(x, 0);
  const small = b.convert(positive, type);
  const excess = b.convert(b.sub(positive, half), type);
  const whole = b.or(small, b.and(excess, b.shrS(small, -1)));
  return b.select(b.lt(positive, 2 * half), whole, -1);
}

export function expandConversion(b: Builder, node: Node): Node {
  const { type } = node;
  const x = node.args[0];
  const isSigned = node.op === Op.Convert;
  if (x.type === Type.VI32 && type === Type.VI64) return b.join(x, isSigned ? b.shrS(x, 31) : 0);
  if (isSigned) return scalarize(b, node);
  if (isFloat(x.type) === isFloat(type)) return b.convert(x, type);
  return isFloat(type) ? unsignedToFloat(b, x, type) : floatToUnsigned(b, x, type);
}

export function selectAsWords(b: Builder, { args: [test, yes, no] }: Node): Node {
  return b.asFloat(b.select(test, b.asInt(yes), b.asInt(no)));
}

export function expandInsert(b: Builder, { args: [vector, lane, value] }: Node): Node {
  return b.select(b.eq(b.laneIndex(), b.and(lane, LANES - 1)), value, vector);
}

export function expandWideExtract(b: Builder, { type, args: [vector, lane] }: Node): Node {
  const bits = b.asInt(vector);
  return b.bitcast(b.join(b.extract(b.toInt(bits), lane), b.extract(b.highWord(bits), lane)), type);
}
