import type { Builder } from '../../ir/builder.ts';
import { constantValue, type Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { constantLane, scalarConstant } from '../../ir/passes/fold.ts';
import { possibleBits } from '../../ir/passes/known-bits.ts';
import { Type } from '../../ir/types.ts';

function ceilLog2(value: number): number {
  return 32 - Math.clz32(value - 1);
}

/** Multiplies by a rounded-up reciprocal, after Granlund and Montgomery. */
function divideUnsigned(b: Builder, x: Node, divisor: number): Node {
  const log = ceilLog2(divisor);
  if (divisor === 2 ** log) return b.shrU(x, log);
  const dividendBits = 32 - Math.clz32(possibleBits(x));
  for (let shift = 0; shift < log; shift++) {
    const scale = 1n << BigInt(32 + shift);
    const factor = scale / BigInt(divisor) + 1n;
    const error = factor * BigInt(divisor) - scale;
    if (error << BigInt(dividendBits) <= scale)
      return b.shrU(b.binary(Op.MulHighU, x, Number(factor)), shift);
  }
  // The factor has 33 bits, so its top one is added on the side.
  const factor = (1n << BigInt(32 + log)) / BigInt(divisor) + 1n;
  const high = b.binary(Op.MulHighU, x, Number(BigInt.asIntN(32, factor)));
  return b.shrU(b.add(b.shrU(b.sub(x, high), 1), high), log - 1);
}

function divideSigned(b: Builder, x: Node, divisor: number): Node {
  if (divisor < 0) return b.neg(divideSigned(b, x, -divisor));
  if (divisor === 1) return x;
  if (possibleBits(x) >= 0) return divideUnsigned(b, x, divisor);
  const log = ceilLog2(divisor);
  const sign = b.shrS(x, 31);
  if (divisor === 2 ** log) return b.shrS(b.add(x, b.shrU(sign, 32 - log)), log);
  const factor = (1n << BigInt(31 + log)) / BigInt(divisor) + 1n;
  const high = b.add(b.binary(Op.MulHigh, x, Number(BigInt.asIntN(32, factor))), x);
  return b.sub(b.shrS(high, log - 1), sign);
}

/** A double holds the quotient of two 32-bit integers closely enough to truncate. */
function divideAsDoubles(b: Builder, x: Node, y: Node, isSigned: boolean): Node {
  const convert = (value: Node, type: Type): Node =>
    isSigned ? b.convert(value, type) : b.convertU(value, type);
  const quotient = convert(b.div(convert(x, Type.F64), convert(y, Type.F64)), Type.I32);
  return b.or(quotient, b.bitcast(b.eq(y, 0), Type.I32));
}

/** A 32-bit division or remainder: by a constant, or of vectors. */
export function expandDivision(b: Builder, { op, args: [x, y] }: Node): Node {
  const isSigned = op === Op.Div || op === Op.Rem;
  const divisor = constantValue(y);
  let quotient: Node;
  if (divisor === undefined) quotient = divideAsDoubles(b, x, y, isSigned);
  else if (divisor === 0) quotient = b.constant(x.type, -1);
  else quotient = isSigned ? divideSigned(b, x, divisor) : divideUnsigned(b, x, divisor >>> 0);
  return op === Op.Div || op === Op.DivU ? quotient : b.sub(x, b.mul(quotient, y));
}

function wideConstant(b: Builder, value: bigint): Node {
  return b.splat(scalarConstant(b, Type.I64, BigInt.asIntN(64, value)));
}

/** The upper half of the 128-bit product, from four products of words. */
function wideMulHigh(b: Builder, x: Node, y: Node): Node {
  const low = (value: Node): Node => b.and(value, 2 ** 32 - 1);
  const high = (value: Node): Node => b.shrU(value, 32);
  const first = b.add(b.mul(high(x), low(y)), high(b.mul(low(x), low(y))));
  const second = b.add(b.mul(low(x), high(y)), low(first));
  return b.add(b.add(b.mul(high(x), high(y)), high(first)), high(second));
}

/** An unsigned 64-bit vector by a constant above one. The rounded-down reciprocal is short by one at most. */
export function expandWideDivision(b: Builder, { op, args: [x, y] }: Node): Node {
  const reciprocal = 2n ** 64n / BigInt.asUintN(64, constantLane(y, 0) as bigint);
  const estimate = wideMulHigh(b, x, wideConstant(b, reciprocal));
  const rest = b.sub(x, b.mul(estimate, y));
  const isExact = b.ltU(rest, y);
  if (op === Op.DivU) return b.select(isExact, estimate, b.add(estimate, 1));
  return b.select(isExact, rest, b.sub(rest, y));
}
