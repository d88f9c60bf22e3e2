import type { Builder } from '../../ir/builder.ts';
import { exp, exp2, log, log2, pow } from '../../ir/math/exponential.ts';
import { copySign, frexp, ldexp } from '../../ir/math/floats.ts';
import { acosh, asinh, atanh, cosh, sinh, tanh } from '../../ir/math/hyperbolic.ts';
import { acos, asin, atan, atan2, cos, sin, tan } from '../../ir/math/trigonometry.ts';
import { constantValue, type Node } from '../../ir/node.ts';
import { Rounding } from '../../ir/ops.ts';
import { isWide } from '../../ir/types.ts';
import { Glsl } from '../spirv/glsl-opcodes.ts';
import { extremeHandlers } from './glsl-extremes.ts';
import { vectorHandlers } from './glsl-vectors.ts';
import { packingHandlers } from './glsl-packing.ts';
import { interpolationHandlers } from './interpolation.ts';
import { store } from './memory.ts';
import {
  each,
  eachExact,
  eachSigned,
  type Handler,
  type Handlers,
  type Operation,
} from './operation.ts';
import { narrow } from './scalars.ts';
import type { SpirvType } from './types.ts';

/** Whole powers up to this one are a few products, which beat exp2 and log2 in speed and error. */
const MAX_MULTIPLIED_POWER = 256;

/** The factor is first rounded to the result's type. */
function times(factor: number): Handler {
  return (op) => {
    const [rounded] = op.narrow([op.b.constant(op.type.leaves[0], factor)]);
    return op.narrow(op.map((b, x) => b.mul(x, rounded)));
  };
}

function wholePower(b: Builder, x: Node, exponent: number): Node {
  if (exponent === 1) return x;
  const root = wholePower(b, x, exponent >> 1);
  return exponent & 1 ? b.mul(b.mul(root, root), x) : b.mul(root, root);
}

function power(b: Builder, x: Node, y: Node): Node {
  const known = constantValue(y) ?? NaN;
  const whole = Number.isInteger(known) && known >= 1 && known <= MAX_MULTIPLIED_POWER;
  return whole ? wholePower(b, x, known) : pow(b, x, y);
}

function floatSign(b: Builder, x: Node): Node {
  const one = b.constant(x.type, 1);
  return b.select(b.gt(b.abs(x), 0), copySign(b, one, x), b.and(x, -0));
}

function smoothStep(b: Builder, low: Node, high: Node, x: Node): Node {
  const t = b.clamp(b.div(b.sub(x, low), b.sub(high, low)), 0, 1);
  return b.mul(b.mul(t, t), b.fma(t, -2, 3));
}

function highestBit(b: Builder, x: Node): Node {
  return b.sub(31, b.leadingZeros(x));
}

function scale(b: Builder, x: Node, exponent: Node): Node {
  const limited = isWide(exponent.type) ? b.clamp(exponent, -(2 ** 20), 2 ** 20) : exponent;
  return ldexp(b, x, b.toInt(limited));
}

type Splitter = (b: Builder, x: Node, second: SpirvType) => [Node, Node];

const splitFraction: Splitter = (b, x) => {
  const whole = b.round(x, Rounding.TowardZero);
  const fraction = b.select(b.eq(whole, x), 0, b.abs(b.sub(x, whole)));
  return [copySign(b, fraction, x), whole];
};

const splitExponent: Splitter = (b, x, second) => {
  const [significand, exponent] = frexp(b, x);
  return [significand, narrow(b, second.scalar, b.convert(exponent, second.leaves[0]))];
};

function splitAll(op: Operation, split: Splitter, second: SpirvType): Node[][] {
  const pairs = op.nodes(0).map((x) => split(op.b, x, second));
  return [0, 1].map((which) => pairs.map((pair) => pair[which]));
}

function intoStruct(op: Operation, split: Splitter): Node[] {
  return splitAll(op, split, op.type.member(1).type).flat();
}

function throughPointer(op: Operation, split: Splitter): Node[] {
  const pointer = op.value(1);
  const [first, second] = splitAll(op, split, pointer.type.element);
  store(op.context, pointer, second);
  return first;
}

export const glslHandlers: Handlers<Glsl> = {
  ...extremeHandlers,
  ...vectorHandlers,
  ...packingHandlers,
  ...interpolationHandlers,

  [Glsl.Round]: eachExact((b, x) => b.round(x)),
  [Glsl.RoundEven]: eachExact((b, x) => b.round(x)),
  [Glsl.Trunc]: eachExact((b, x) => b.round(x, Rounding.TowardZero)),
  [Glsl.Floor]: eachExact((b, x) => b.floor(x)),
  [Glsl.Ceil]: eachExact((b, x) => b.round(x, Rounding.Up)),
  [Glsl.Fract]: each((b, x) => b.sub(x, b.floor(x))),
  [Glsl.FAbs]: eachExact((b, x) => b.abs(x)),
  [Glsl.SAbs]: eachSigned((b, x) => b.abs(x)),
  [Glsl.FSign]: eachExact(floatSign),
  [Glsl.SSign]: eachSigned((b, x) => b.clamp(x, -1, 1)),
  [Glsl.Modf]: (op) => throughPointer(op, splitFraction),
  [Glsl.ModfStruct]: (op) => intoStruct(op, splitFraction),
  [Glsl.Frexp]: (op) => throughPointer(op, splitExponent),
  [Glsl.FrexpStruct]: (op) => intoStruct(op, splitExponent),
  [Glsl.Ldexp]: eachSigned(scale),

  [Glsl.Radians]: times(Math.PI / 180),
  [Glsl.Degrees]: times(180 / Math.PI),
  [Glsl.Sin]: each(sin),
  [Glsl.Cos]: each(cos),
  [Glsl.Tan]: each(tan),
  [Glsl.Asin]: each(asin),
  [Glsl.Acos]: each(acos),
  [Glsl.Atan]: each(atan),
  [Glsl.Atan2]: each(atan2),
  [Glsl.Sinh]: each(sinh),
  [Glsl.Cosh]: each(cosh),
  [Glsl.Tanh]: each(tanh),
  [Glsl.Asinh]: each(asinh),
  [Glsl.Acosh]: each(acosh),
  [Glsl.Atanh]: each(atanh),
  [Glsl.Pow]: each(power),
  [Glsl.Exp]: each(exp),
  [Glsl.Log]: each(log),
  [Glsl.Exp2]: each(exp2),
  [Glsl.Log2]: each(log2),
  [Glsl.Sqrt]: each((b, x) => b.sqrt(x)),
  [Glsl.InverseSqrt]: each((b, x) => b.div(1, b.sqrt(x))),

  [Glsl.UMin]: eachExact((b, x, y) => b.minU(x, y)),
  [Glsl.UMax]: eachExact((b, x, y) => b.maxU(x, y)),
  [Glsl.UClamp]: eachExact((b, x, low, high) => b.minU(b.maxU(x, low), high)),
  [Glsl.SMin]: eachSigned((b, x, y) => b.min(x, y)),
  [Glsl.SMax]: eachSigned((b, x, y) => b.max(x, y)),
  [Glsl.SClamp]: eachSigned((b, x, low, high) => b.clamp(x, low, high)),
  [Glsl.FMix]: each((b, x, y, a) => b.fma(y, a, b.mul(x, b.sub(1, a)))),
  [Glsl.Step]: eachExact((b, edge, x) => b.select(b.lt(x, edge), 0, b.constant(x.type, 1))),
  [Glsl.SmoothStep]: each(smoothStep),
  [Glsl.Fma]: each((b, x, y, z) => b.fma(x, y, z)),

  [Glsl.FindILsb]: each((b, x) => b.select(b.eq(x, 0), -1, b.trailingZeros(x))),
  [Glsl.FindUMsb]: each(highestBit),
  [Glsl.FindSMsb]: eachSigned((b, x) => highestBit(b, b.xor(x, b.shrS(x, 31)))),
};
