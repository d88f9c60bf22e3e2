import { Rounding } from '../ops.ts';

const scratch = new DataView(new ArrayBuffer(8));

export function f32FromBits(bits: number): number {
  scratch.setInt32(0, bits);
  return scratch.getFloat32(0);
}

export function f32Bits(value: number): number {
  scratch.setFloat32(0, value);
  return scratch.getInt32(0);
}

export function f64FromBits(bits: bigint): number {
  scratch.setBigInt64(0, bits);
  return scratch.getFloat64(0);
}

export function f64Bits(value: number): bigint {
  scratch.setFloat64(0, value);
  return scratch.getBigInt64(0);
}

export function roundWhole(value: number, rounding: Rounding): number {
  if (rounding === Rounding.Down) return Math.floor(value);
  if (rounding === Rounding.Up) return Math.ceil(value);
  if (rounding === Rounding.TowardZero) return Math.trunc(value);
  const isTie = Math.abs(value % 1) === 0.5;
  return isTie ? 2 * Math.round(value / 2) : Math.round(value);
}

/** `mantissa * 2 ** exponent`, rounded once to `precision` bits and to a multiple of 2 ** -1074. */
export function roundExact(mantissa: bigint, exponent: number, precision: number): number {
  const magnitude = mantissa < 0n ? -mantissa : mantissa;
  const dropped = Math.max(magnitude.toString(2).length - precision, -1074 - exponent, 0);
  let kept = magnitude >> BigInt(dropped);
  const twiceRest = (magnitude - (kept << BigInt(dropped))) * 2n;
  const unit = 1n << BigInt(dropped);
  if (twiceRest > unit || (twiceRest === unit && (kept & 1n) === 1n)) kept++;
  const value = kept === 0n ? 0 : Number(kept) * 2 ** (exponent + dropped);
  return mantissa < 0n ? -value : value;
}

function decompose(value: number): [mantissa: bigint, exponent: number] {
  const bits = f64Bits(Math.abs(value));
  const biased = Number(bits >> 52n);
  const mantissa = BigInt.asUintN(52, bits) | (biased > 0 ? 1n << 52n : 0n);
  return [value < 0 ? -mantissa : mantissa, Math.max(biased, 1) - 1075];
}

export function fusedMultiplyAdd64(a: number, b: number, c: number): number {
  if (!Number.isFinite(a) || !Number.isFinite(b) || a === 0 || b === 0) return a * b + c;
  if (!Number.isFinite(c)) return c;
  const [mantissaA, exponentA] = decompose(a);
  const [mantissaB, exponentB] = decompose(b);
  const [mantissaC, exponentC] = decompose(c);
  const exponent = Math.min(exponentA + exponentB, exponentC);
  const product = (mantissaA * mantissaB) << BigInt(exponentA + exponentB - exponent);
  return roundExact(product + (mantissaC << BigInt(exponentC - exponent)), exponent, 53);
}

/** The product is exact. Rounding the sum to odd keeps the later rounding to 32 bits right. */
export function fusedMultiplyAdd32(a: number, b: number, c: number): number {
  const product = a * b;
  const sum = product + c;
  const addendPart = sum - product;
  const error = product - (sum - addendPart) + (c - addendPart);
  if (error === 0 || !Number.isFinite(sum)) return sum;
  const bits = f64Bits(sum);
  if ((bits & 1n) === 1n) return sum;
  return f64FromBits(error > 0 === sum > 0 ? bits + 1n : bits - 1n);
}

/** From the bits of a half float to those of an F32. */
export function halfToFloat(half: number): number {
  const sign = (half & 0x8000) << 16;
  const exponent = (half >> 10) & 31;
  const fraction = half & 0x3ff;
  if (exponent === 31) return sign | 0x7f800000 | (fraction && (fraction | 0x200) << 13);
  const magnitude = exponent === 0 ? fraction * 2 : (fraction + 0x400) * 2 ** exponent;
  return sign | f32Bits(magnitude * 2 ** -25);
}

/** From the bits of an F32 to those of a half float. */
export function floatToHalf(bits: number, rounding: Rounding): number {
  const sign = (bits >>> 16) & 0x8000;
  const value = f32FromBits(bits);
  if (Number.isNaN(value)) return sign | 0x7e00 | ((bits >> 13) & 0x3ff);
  if (!Number.isFinite(value)) return sign | 0x7c00;
  const exponent = Math.max(((bits >> 23) & 0xff) - 127, -14);
  const steps = Math.abs(roundWhole(value * 2 ** (10 - exponent), rounding));
  const overflows =
    rounding === Rounding.Nearest || rounding === (sign ? Rounding.Down : Rounding.Up);
  return sign | Math.min(((exponent + 14) << 10) + steps, overflows ? 0x7c00 : 0x7bff);
}
