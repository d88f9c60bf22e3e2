// Float minima, maxima and clamps. All prefer a number to a NaN, as GPUs do and programs expect.
import type { Builder } from '../../ir/builder.ts';
import { maxNumber, minNumber } from '../../ir/math/floats.ts';
import { constantValue, type Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { FastMath } from '../spirv/enums.ts';
import { Glsl } from '../spirv/glsl-opcodes.ts';
import type { Handler, Handlers, ScalarFunction } from './operation.ts';

type Extreme = (b: Builder, x: Node, y: Node) => Node;

/** Min and Max give their second operand if either is a NaN. */
function isNeverNan(node: Node): boolean {
  while (node.op === Op.Min || node.op === Op.Max) node = node.args[1];
  return !Number.isNaN(constantValue(node) ?? NaN);
}

/** Quicker than `minNumber` and `maxNumber`, but two NaNs give `neutral`. */
function quick(extreme: Extreme, neutral: number): Extreme {
  return (b, x, y) => {
    if (isNeverNan(y)) return extreme(b, x, y);
    if (isNeverNan(x)) return extreme(b, y, x);
    return extreme(b, x, extreme(b, y, b.constant(y.type, neutral)));
  };
}

const quickMin = quick((b, x, y) => b.min(x, y), Infinity);
const quickMax = quick((b, x, y) => b.max(x, y), -Infinity);

function clamp(min: Extreme, max: Extreme): ScalarFunction {
  return (b, x, low, high) => min(b, max(b, x, low), high);
}

/** Where zeros keep their sign, -0 is below +0. */
function ordering(make: (min: Extreme, max: Extreme) => ScalarFunction, exact = false): Handler {
  return (op) => {
    const mayDropNan = !exact && op.allows(FastMath.NotNaN);
    const [min, max] = mayDropNan ? [quickMin, quickMax] : [minNumber, maxNumber];
    if (op.allows(FastMath.NoSignedZeros)) return op.map(make(min, max));
    const signedMin: Extreme = (b, x, y) => b.select(b.eq(x, y), b.or(x, y), min(b, x, y));
    const signedMax: Extreme = (b, x, y) => b.select(b.eq(x, y), b.and(x, y), max(b, x, y));
    return op.map(make(signedMin, signedMax));
  };
}

export const extremeHandlers: Handlers<Glsl> = {
  [Glsl.FMin]: ordering((min) => min),
  [Glsl.FMax]: ordering((_, max) => max),
  [Glsl.FClamp]: ordering(clamp),
  [Glsl.NMin]: ordering((min) => min, true),
  [Glsl.NMax]: ordering((_, max) => max, true),
  [Glsl.NClamp]: ordering(clamp, true),
};
