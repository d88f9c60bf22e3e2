import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { polynomial } from './polynomial.ts';

const MANTISSA_BITS = 23;
const SQRT_HALF_BITS = 0x3f3504f3;
const SMALLEST_NORMAL = 2 ** -126;
const LARGEST_FINITE = 2 ** 128 - 2 ** 104;

/** Minimax coefficients of 2^x on [0, 1]. */
const EXP2 = [1, 0.693151295, 0.240164444, 0.0557999127, 0.00901703071, 0.00186712993];

/** Minimax coefficients of log2(1 + x) / x, for 1 + x from sqrt(1/2) to sqrt(2). */
const LOG2 = [
  1.44269478, -0.721357167, 0.480939448, -0.360087216, 0.28670752, -0.250069171, 0.236890107,
  -0.145743906,
];

/** Adding it to a whole float leaves that number, with the exponent's bias, in the low bits. */
const BIASED_INTEGER = 1.5 * 2 ** MANTISSA_BITS + 127;

/** For F32, like all of this file. Exact for whole numbers; results below 2^-126 are zero. */
export function exp2(b: Builder, x: Node): Node {
  // The constants come first, so that a NaN passes through.
  const clamped = b.min(128, b.max(-127, x));
  const whole = b.floor(clamped);
  const scale = b.asFloat(b.shl(b.asInt(b.add(whole, BIASED_INTEGER)), MANTISSA_BITS));
  return b.mul(polynomial(b, b.sub(clamped, whole), EXP2), scale);
}

/** For positive, normal, finite numbers. Exact for powers of two; zero gives -127. */
export function log2Positive(b: Builder, x: Node): Node {
  const bits = b.sub(b.asInt(x), SQRT_HALF_BITS);
  const exponent = b.toFloat(b.shrS(bits, MANTISSA_BITS));
  const mantissa = b.asFloat(b.add(b.and(bits, 2 ** MANTISSA_BITS - 1), SQRT_HALF_BITS));
  const offset = b.sub(mantissa, 1);
  return b.fma(polynomial(b, offset, LOG2), offset, exponent);
}

/** A denormal counts as zero. */
export function log2(b: Builder, x: Node): Node {
  // The difference wins only for infinity and NaN.
  const result = b.max(log2Positive(b, x), b.sub(x, LARGEST_FINITE));
  const below = b.select(b.le(x, -SMALLEST_NORMAL), NaN, b.f32(-Infinity));
  return b.select(b.lt(x, SMALLEST_NORMAL), below, result);
}

export function exp(b: Builder, x: Node): Node {
  return exp2(b, b.mul(x, Math.LOG2E));
}

export function log(b: Builder, x: Node): Node {
  return b.mul(log2(b, x), Math.LN2);
}

/** For `x` that is not negative. */
export function pow(b: Builder, x: Node, y: Node): Node {
  return exp2(b, b.mul(y, log2(b, x)));
}
