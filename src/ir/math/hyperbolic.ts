import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { exp, log } from './exponential.ts';
import { copySign } from './floats.ts';
import { polynomial } from './polynomial.ts';

/** Below it, differences of exponentials cancel, and a short series is better. */
const SMALL = 0.25;
/** Above it, 1 is lost beside x². */
const LARGE = 2 ** 32;

/** `small` holds the series, in x², of f(x) / x. */
function odd(b: Builder, x: Node, small: readonly number[], magnitude: Node): Node {
  const series = b.mul(x, polynomial(b, b.mul(x, x), small));
  return b.select(b.lt(b.abs(x), SMALL), series, copySign(b, magnitude, x));
}

/** e^|x| / 2 and e^-|x| / 2. The first overflows when e^|x| does, as Vulkan's definition has it. */
function halves(b: Builder, x: Node): [Node, Node] {
  const rising = b.mul(exp(b, b.abs(x)), 0.5);
  return [rising, b.div(0.25, rising)];
}

/** For F32, like all of this file. */
export function sinh(b: Builder, x: Node): Node {
  return odd(b, x, [1, 1 / 6, 1 / 120], b.sub(...halves(b, x)));
}

export function cosh(b: Builder, x: Node): Node {
  return b.add(...halves(b, x));
}

export function tanh(b: Builder, x: Node): Node {
  const magnitude = b.sub(1, b.div(2, b.add(exp(b, b.mul(b.abs(x), 2)), 1)));
  return odd(b, x, [1, -1 / 3, 2 / 15, -17 / 315, 62 / 2835], magnitude);
}

/** log(x + sqrt(x² + one)). */
function area(b: Builder, x: Node, one: number): Node {
  const large = b.gt(x, LARGE);
  const result = log(b, b.select(large, x, b.add(x, b.sqrt(b.fma(x, x, one)))));
  return b.select(large, b.add(result, Math.LN2), result);
}

export function asinh(b: Builder, x: Node): Node {
  return odd(b, x, [1, -1 / 6, 3 / 40, -5 / 112, 35 / 1152], area(b, b.abs(x), 1));
}

export function acosh(b: Builder, x: Node): Node {
  return area(b, x, -1);
}

export function atanh(b: Builder, x: Node): Node {
  const magnitude = b.mul(log(b, b.div(b.add(1, b.abs(x)), b.sub(1, b.abs(x)))), 0.5);
  return odd(b, x, [1, 1 / 3, 1 / 5, 1 / 7, 1 / 9, 1 / 11], magnitude);
}
