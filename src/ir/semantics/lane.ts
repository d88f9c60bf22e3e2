import type { Node } from '../node.ts';
import { Op, Rounding } from '../ops.ts';
import { isFloat, isWide, scalarOf, Type } from '../types.ts';
import {
  f32Bits,
  f32FromBits,
  f64Bits,
  f64FromBits,
  floatToHalf,
  fusedMultiplyAdd32,
  fusedMultiplyAdd64,
  halfToFloat,
  roundExact,
  roundWhole,
} from './floats.ts';

/** The bits of one lane, signed: a bigint for 64-bit types, and 0 or 1 for booleans. */
export type Bits = number | bigint;

export function bitsOfConstant(node: Node): Bits {
  return isWide(node.type) ? (BigInt(node.aux) << 32n) | BigInt(node.imm >>> 0) : node.imm;
}

export function floatOf(bits: Bits): number {
  return typeof bits === 'number' ? f32FromBits(bits) : f64FromBits(bits);
}

function floatBits(type: Type, value: number): Bits {
  return isWide(type) ? f64Bits(value) : f32Bits(value);
}

/** Wraps an integer to the width of `type`. */
function integerBits(type: Type, value: bigint): Bits {
  return isWide(type) ? BigInt.asIntN(64, value) : Number(BigInt.asIntN(32, value));
}

function unsigned(bits: Bits): bigint {
  return typeof bits === 'number' ? BigInt(bits >>> 0) : BigInt.asUintN(64, bits);
}

function floatOperation(node: Node, a: Bits, b: Bits, c: Bits): Bits {
  const type = node.type;
  const x = floatOf(a);
  const y = floatOf(b);
  switch (node.op) {
    case Op.Add:
      return floatBits(type, x + y);
    case Op.Sub:
      return floatBits(type, x - y);
    case Op.Mul:
      return floatBits(type, x * y);
    case Op.Div:
      return floatBits(type, x / y);
    case Op.Sqrt:
      return floatBits(type, Math.sqrt(x));
    case Op.Round:
      return floatBits(type, roundWhole(x, node.imm));
    case Op.Fma: {
      const fused = isWide(type) ? fusedMultiplyAdd64 : fusedMultiplyAdd32;
      return floatBits(type, fused(x, y, floatOf(c)));
    }
    case Op.Neg:
      return integerBits(type, BigInt(a) ^ BigInt(floatBits(type, -0)));
    case Op.Abs:
      return integerBits(type, BigInt(a) & ~BigInt(floatBits(type, -0)));
    case Op.Min:
      return x < y ? a : b;
    case Op.Max:
      return x > y ? a : b;
    default:
      return integerOperation(node, a, b);
  }
}

/** The common 32-bit operations, without bigints. */
function wordOperation(node: Node, a: number, b: number): Bits {
  switch (node.op) {
    case Op.Add:
      return (a + b) | 0;
    case Op.Sub:
      return (a - b) | 0;
    case Op.Mul:
      return Math.imul(a, b);
    case Op.And:
      return a & b;
    case Op.Or:
      return a | b;
    case Op.Shl:
      return a << b;
    case Op.ShrU:
      return (a >>> b) | 0;
    case Op.PopCount:
      return (a >>> 0).toString(2).replaceAll('0', '').length;
    case Op.LeadingZeros:
      return Math.clz32(a);
    case Op.TrailingZeros:
      return a === 0 ? 32 : 31 - Math.clz32(a & -a);
    default:
      return integerOperation(node, a, b);
  }
}

const integerOperations: Partial<Record<Op, (a: bigint, b: bigint) => bigint>> = {
  [Op.Add]: (a, b) => a + b,
  [Op.Sub]: (a, b) => a - b,
  [Op.Mul]: (a, b) => a * b,
  [Op.Div]: (a, b) => (b === 0n ? -1n : a / b),
  [Op.Rem]: (a, b) => (b === 0n ? a : a % b),
  [Op.MulHigh]: (a, b) => (a * b) >> 32n,
  [Op.Neg]: (a) => -a,
  [Op.Abs]: (a) => (a < 0n ? -a : a),
  [Op.Min]: (a, b) => (a < b ? a : b),
  [Op.Max]: (a, b) => (a > b ? a : b),
  [Op.And]: (a, b) => a & b,
  [Op.AndNot]: (a, b) => a & ~b,
  [Op.Or]: (a, b) => a | b,
  [Op.Xor]: (a, b) => a ^ b,
  [Op.Not]: (a) => ~a,
};

const signedTwins: Partial<Record<Op, Op>> = {
  [Op.DivU]: Op.Div,
  [Op.RemU]: Op.Rem,
  [Op.MulHighU]: Op.MulHigh,
  [Op.MinU]: Op.Min,
  [Op.MaxU]: Op.Max,
};

function integerOperation({ op, type }: Node, a: Bits, b: Bits): Bits {
  if (op === Op.Shl || op === Op.ShrU || op === Op.ShrS) {
    const count = BigInt(b) & (isWide(type) ? 63n : 31n);
    const value = op === Op.ShrU ? unsigned(a) : BigInt(a);
    return integerBits(type, op === Op.Shl ? value << count : value >> count);
  }
  const twin = signedTwins[op];
  const operation = integerOperations[twin ?? op];
  if (!operation) throw new TypeError(`${Op[op]} does not take ${Type[type]}`);
  const read = twin === undefined ? BigInt : unsigned;
  return integerBits(type, operation(read(a), read(b)));
}

function compare(op: Op, type: Type, a: Bits, b: Bits): boolean {
  if (op === Op.LtU) return unsigned(a) < unsigned(b);
  if (op === Op.LeU) return unsigned(a) <= unsigned(b);
  const x = isFloat(type) ? floatOf(a) : a;
  const y = isFloat(type) ? floatOf(b) : b;
  if (op === Op.Eq) return x === y;
  if (op === Op.Ne) return x !== y;
  return op === Op.Lt ? x < y : x <= y;
}

function truncate(type: Type, value: number): Bits {
  const limit = isWide(type) ? 2 ** 63 : 2 ** 31;
  const whole = Math.trunc(value);
  return integerBits(type, BigInt(whole >= -limit && whole < limit ? whole : -limit));
}

/** A negative float, or a NaN, gives zero; one that is too large gives all ones. */
function truncateUnsigned(type: Type, value: number): Bits {
  if (value >= (isWide(type) ? 2 ** 64 : 2 ** 32)) return integerBits(type, -1n);
  return integerBits(type, value > 0 ? BigInt(Math.trunc(value)) : 0n);
}

function convert(from: Type, to: Type, signed: boolean, a: Bits): Bits {
  if (isFloat(from)) {
    if (isFloat(to)) return floatBits(to, floatOf(a));
    return (signed ? truncate : truncateUnsigned)(to, floatOf(a));
  }
  const value = signed ? BigInt(a) : unsigned(a);
  if (!isFloat(to)) return integerBits(to, value);
  return floatBits(to, roundExact(value, 0, isWide(to) ? 53 : 24));
}

/** One lane of a lane-wise operation. This is the definition that the back end is tested against. */
export function evaluateLane(node: Node, a: Bits, b: Bits, c: Bits): Bits {
  const type = scalarOf(node.type);
  const from = scalarOf(node.args[0].type);
  switch (node.op) {
    case Op.Eq:
    case Op.Ne:
    case Op.Lt:
    case Op.Le:
    case Op.LtU:
    case Op.LeU:
      return compare(node.op, from, a, b) ? 1 : 0;
    case Op.Select:
      return a ? b : c;
    case Op.Bitcast:
      if (type === Type.Bool) return a ? 1 : 0;
      return from === Type.Bool && a ? -1 : a;
    case Op.Convert:
    case Op.ConvertU:
      return convert(from, type, node.op === Op.Convert, a);
    case Op.RoundToInt:
      return truncate(type, roundWhole(floatOf(a), Rounding.Nearest));
    case Op.HalfToFloat:
      return halfToFloat(a as number);
    case Op.FloatToHalf:
      return floatToHalf(a as number, node.imm);
    case Op.Join:
      return (BigInt(b) << 32n) | unsigned(a);
    case Op.HighWord:
      return Number((a as bigint) >> 32n);
  }
  if (isFloat(type)) return floatOperation(node, a, b, c);
  if (type === Type.I64) return integerOperation(node, a, b);
  const word = wordOperation(node, a as number, b as number) as number;
  return type === Type.Bool ? word & 1 : word;
}
