import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { copySign } from './floats.ts';
import { polynomial } from './polynomial.ts';

/** Pi as a sum of floats, to take multiples of it off an angle with little loss. */
const PI_HIGH = Math.fround(Math.PI);
const PI_LOW = Math.PI - PI_HIGH;

/** Adding it to a float leaves the nearest integer in the low bits. */
const ROUNDER = 1.5 * 2 ** 23;

/** Minimax coefficients, in x², of (sin(x) - x) / x³ up to pi/2, and of (atan(x) - x) / x³ up to 1. */
const SINE = [-0.166666597, 0.00833306648, -0.000198096037, 2.60578099e-6];
const ARCTANGENT = [
  -0.333284914, 0.198978782, -0.135445967, 0.0848414376, -0.0377970636, 0.00810647756,
];

function oddPolynomial(b: Builder, x: Node, coefficients: readonly number[]): Node {
  const square = b.mul(x, x);
  return b.fma(b.mul(x, square), polynomial(b, square, coefficients), x);
}

/** `sin(x + shift * pi)`. */
function shiftedSine(b: Builder, x: Node, shift: number): Node {
  const turns = b.mul(x, 1 / Math.PI);
  const rounded = b.add(shift ? b.add(turns, shift) : turns, ROUNDER);
  const whole = b.sub(rounded, ROUNDER);
  const taken = shift ? b.sub(whole, shift) : whole;
  const angle = b.fma(taken, -PI_LOW, b.fma(taken, -PI_HIGH, x));
  const sign = b.asFloat(b.shl(b.asInt(rounded), 31));
  // Huge angles lose all their digits, but the result stays in range.
  return b.min(1, b.max(-1, oddPolynomial(b, b.xor(angle, sign), SINE)));
}

/** For F32, like all of this file. */
export function sin(b: Builder, x: Node): Node {
  return shiftedSine(b, x, 0);
}

export function cos(b: Builder, x: Node): Node {
  return shiftedSine(b, x, 0.5);
}

export function tan(b: Builder, x: Node): Node {
  return b.div(sin(b, x), cos(b, x));
}

export function atan2(b: Builder, y: Node, x: Node): Node {
  const [rise, run] = [b.abs(y), b.abs(x)];
  const steep = b.gt(rise, run);
  const larger = b.select(steep, rise, run);
  const quotient = b.div(b.select(steep, run, rise), larger);
  // Two zeros or two infinities have no quotient.
  const tie = b.select(b.eq(larger, 0), b.f32(0), 1);
  const octant = oddPolynomial(b, b.select(b.eq(rise, run), tie, quotient), ARCTANGENT);
  const quadrant = b.select(steep, b.sub(Math.PI / 2, octant), octant);
  return copySign(b, b.select(b.lt(b.asInt(x), 0), b.sub(Math.PI, quadrant), quadrant), y);
}

export function atan(b: Builder, x: Node): Node {
  return atan2(b, x, b.f32(1));
}

function otherLeg(b: Builder, x: Node): Node {
  return b.sqrt(b.fma(b.neg(x), x, 1));
}

export function asin(b: Builder, x: Node): Node {
  return atan2(b, x, otherLeg(b, x));
}

export function acos(b: Builder, x: Node): Node {
  return atan2(b, otherLeg(b, x), x);
}
