import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';

/** `c[0] + c[1] x + c[2] x² + …`, by Horner's rule. */
export function polynomial(b: Builder, x: Node, coefficients: readonly number[]): Node {
  let sum = b.constant(x.type, coefficients[coefficients.length - 1]);
  for (let i = coefficients.length - 2; i >= 0; i--) sum = b.fma(sum, x, coefficients[i]);
  return sum;
}
