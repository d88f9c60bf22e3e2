import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { isWide, Type } from '../types.ts';

interface FloatFormat {
  readonly mantissaBits: number;
  readonly bias: number;
  readonly bits: Type;
}

const SINGLE: FloatFormat = { mantissaBits: 23, bias: 127, bits: Type.I32 };
const DOUBLE: FloatFormat = { mantissaBits: 52, bias: 1023, bits: Type.I64 };

/** For F32 and F64, like all of this file. `magnitude` must have a clear sign bit. */
export function copySign(b: Builder, magnitude: Node, sign: Node): Node {
  return b.or(magnitude, b.and(sign, -0));
}

/** Unlike Min and Max, these give a NaN only for two. */
export function minNumber(b: Builder, x: Node, y: Node): Node {
  return b.select(b.ne(y, y), x, b.min(x, y));
}

export function maxNumber(b: Builder, x: Node, y: Node): Node {
  return b.select(b.ne(y, y), x, b.max(x, y));
}

/** A significand from 0.5 up to 1, and an I32 exponent. Both are zero for zero. */
export function frexp(b: Builder, x: Node): [significand: Node, exponent: Node] {
  const { mantissaBits, bias } = isWide(x.type) ? DOUBLE : SINGLE;
  const tiny = b.lt(b.abs(x), 2 ** (1 - bias));
  const normal = b.select(tiny, b.mul(x, 2 ** mantissaBits), x);
  const biased = b.toInt(b.shrU(b.asInt(b.abs(normal)), mantissaBits));
  const exponent = b.sub(biased, b.select(tiny, bias - 1 + mantissaBits, bias - 1));
  const significand = b.or(b.andNot(normal, Infinity), 0.5);
  const zero = b.eq(x, 0);
  return [b.select(zero, x, significand), b.select(zero, 0, exponent)];
}

/** `x * 2^exponent`, in three steps, since no one float spans the whole range of exponents. */
export function ldexp(b: Builder, x: Node, exponent: Node): Node {
  const { mantissaBits, bias, bits } = isWide(x.type) ? DOUBLE : SINGLE;
  const step = bias - 1;
  const total = b.clamp(exponent, -3 * step, 3 * step);
  const last = b.clamp(total, -step, step);
  const middle = b.clamp(b.sub(total, last), -step, step);
  const first = b.sub(b.sub(total, last), middle);
  const powerOfTwo = (power: Node): Node =>
    b.asFloat(b.shl(b.convertU(b.add(power, bias), bits), mantissaBits));
  return [first, middle, last].reduce((value, power) => b.mul(value, powerOfTwo(power)), x);
}
