import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Rounding } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { Decoration } from '../spirv/enums.ts';
import { Spv } from '../spirv/opcodes.ts';
import { eachExact, type Handlers, type Operation } from './operation.ts';
import { fromBits, roundToHalf, toBits } from './scalars.ts';
import type { SpirvType } from './types.ts';
import type { Value } from './value.ts';

/** In the order of SPIR-V's FPRoundingMode. */
const ROUNDINGS = [Rounding.Nearest, Rounding.TowardZero, Rounding.Up, Rounding.Down];
const SMALLEST_NORMAL_HALF = 2 ** -14;

/** F64 to F32, with an odd last bit if that is inexact, so that a second rounding is still right. */
function roundToOdd(b: Builder, x: Node): Node {
  const rounded = b.convert(x, Type.F32);
  const [before, after] = [b.abs(x), b.abs(b.convert(rounded, Type.F64))];
  const bits = b.asInt(rounded);
  const truncated = b.select(b.gt(after, before), b.sub(bits, 1), bits);
  return b.asFloat(b.select(b.eq(after, before), bits, b.or(truncated, 1)));
}

function convertFloat(op: Operation): Node[] {
  if (op.type.scalar.width !== 16) return op.map((b, x) => b.convert(x, op.type.leaves[0]));
  const rounding = ROUNDINGS[op.decoration(Decoration.FPRoundingMode) ?? 0] ?? Rounding.Nearest;
  return op.map((b, x) => roundToHalf(b, x.type === Type.F64 ? roundToOdd(b, x) : x, rounding));
}

function quantize(b: Builder, x: Node): Node {
  const half = roundToHalf(b, x);
  return b.select(b.lt(b.abs(half), SMALLEST_NORMAL_HALF), b.and(x, -0), half);
}

function bitsOf(scalar: SpirvType): number {
  return scalar.isPhysicalPointer ? 64 : scalar.width;
}

/** Regroups fields of `from` bits as fields of `to` bits, the lowest first. */
export function repack(b: Builder, fields: readonly Node[], from: number, to: number): Node[] {
  if (from === to) return [...fields];
  if (from === 64) {
    const words = fields.flatMap((field) => [b.toInt(field), b.highWord(field)]);
    return repack(b, words, 32, to);
  }
  if (from > to) {
    const shifts = Array.from({ length: from / to }, (_, i) => i * to);
    return fields.flatMap((field) => shifts.map((by) => b.and(b.shrU(field, by), 2 ** to - 1)));
  }
  const joined: Node[] = [];
  for (let i = 0; i < fields.length; i += 2) {
    const [low, high] = [fields[i], fields[i + 1]];
    joined.push(from === 32 ? b.join(low, high) : b.or(low, b.shl(high, from)));
  }
  return repack(b, joined, from * 2, to);
}

/** Whether a pointer into a buffer only changes its scalar's type, as Zink's do for atomics. */
function isRetyped({ type, place }: Value, to: SpirvType): boolean {
  if (place?.kind !== 'region' || to.kind !== 'pointer' || to.storage !== type.storage)
    return false;
  return to.element.leafCount === 1 && to.element.size === type.element.size;
}

function bitcast(op: Operation): Node[] | Value {
  const { b } = op;
  if (isRetyped(op.value(0), op.type)) return { ...op.value(0), type: op.type };
  const from = op.value(0).type.scalar;
  const to = op.type.scalar;
  if ([from, to].some((type) => type.kind === 'pointer' && !type.isPhysicalPointer)) {
    throw new ShaderError('a logical pointer has no bits');
  }
  const fields = op.nodes(0).map((node) => toBits(b, from, node));
  return repack(b, fields, bitsOf(from), bitsOf(to)).map((bits) => fromBits(b, to, bits));
}

function convert(signed: boolean): (op: Operation) => Node[] {
  return (op) => {
    const [leaf] = op.type.leaves;
    return op.narrow(op.map((b, x) => (signed ? b.convert(x, leaf) : b.convertU(x, leaf)), signed));
  };
}

export const conversionHandlers: Handlers = {
  [Spv.ConvertFToU]: convert(false),
  [Spv.ConvertFToS]: convert(true),
  [Spv.ConvertSToF]: convert(true),
  [Spv.ConvertUToF]: convert(false),
  [Spv.UConvert]: convert(false),
  [Spv.SConvert]: convert(true),
  [Spv.ConvertPtrToU]: convert(false),
  [Spv.ConvertUToPtr]: convert(false),
  [Spv.FConvert]: convertFloat,
  [Spv.QuantizeToF16]: eachExact(quantize),
  [Spv.Bitcast]: bitcast,
};
