import { constantValue, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { LANES, Type } from '../types.ts';

export enum Regularity {
  /** Lane i holds lane 0's value plus i strides, whether it is active or not. */
  Exact,
  /** Mostly as Exact, which is worth a test before a memory access. */
  Likely,
  None,
}

/** How a value differs from lane to lane. Uniform is Exact with a stride of zero. */
export interface Shape {
  readonly regularity: Regularity;
  readonly stride: number;
  /** For an Exact I32: how many low bits of lane 0 are known to be zero. */
  readonly zeroBits: number;
  /** Whether the subgroups that run interleaved all have the same value. */
  readonly common: boolean;
}

const MAX_STRIDE = 2 ** 24;

export function uniform(common: boolean, zeroBits = 0): Shape {
  return { regularity: Regularity.Exact, stride: 0, zeroBits, common };
}

export function varying(common: boolean): Shape {
  return { regularity: Regularity.None, stride: 0, zeroBits: 0, common };
}

export function isExact(shape: Shape): boolean {
  return shape.regularity === Regularity.Exact;
}

export function isUniform(shape: Shape): boolean {
  return shape.regularity === Regularity.Exact && shape.stride === 0;
}

export function strided(
  regularity: Regularity,
  stride: number,
  zeroBits: number,
  common: boolean,
): Shape {
  if (regularity === Regularity.None || Math.abs(stride) > MAX_STRIDE) return varying(common);
  const known = regularity === Regularity.Exact ? Math.min(Math.max(zeroBits, 0), 32) : 0;
  return { regularity, stride: stride | 0, zeroBits: known, common };
}

export function sameShape(a: Shape, b: Shape): boolean {
  return (
    a.regularity === b.regularity &&
    a.stride === b.stride &&
    a.zeroBits === b.zeroBits &&
    a.common === b.common
  );
}

/** The shape of a value that is one or the other in all lanes at once. */
export function joinShapes(a: Shape, b: Shape): Shape {
  const common = a.common && b.common;
  if (a.stride !== b.stride) return varying(common);
  const regularity = Math.max(a.regularity, b.regularity);
  return strided(regularity, a.stride, Math.min(a.zeroBits, b.zeroBits), common);
}

export function trailingZeroBits(value: number): number {
  return value === 0 ? 32 : 31 - Math.clz32(value & -value);
}

/** The low zero bits of lane 0 of an I32 operation, given those of its operands. */
export function zeroBitsOf(node: Node, a: number, b: number): number {
  switch (node.op) {
    case Op.Neg:
      return a;
    case Op.Add:
    case Op.Sub:
    case Op.Or:
    case Op.Xor:
    case Op.RemU:
      return Math.min(a, b);
    case Op.And:
      return Math.max(a, b);
    case Op.Mul:
      return a + b;
    case Op.Shl:
      return a + ((constantValue(node.args[1]) ?? 0) & 31);
    case Op.ShrU:
    case Op.ShrS:
      return Math.max(a - ((constantValue(node.args[1]) ?? 31) & 31), 0);
    default:
      return 0;
  }
}

/** The low bits that differ between lanes, if no carry can leave them. */
function laneBits({ regularity, stride, zeroBits }: Shape): number | undefined {
  if (regularity !== Regularity.Exact || stride <= 0) return undefined;
  const bits = 32 - Math.clz32(stride * (LANES - 1));
  return bits <= zeroBits ? bits : undefined;
}

type Progression = [regularity: Regularity, stride: number];

const IRREGULAR: Progression = [Regularity.None, 0];

function likely(shape: Shape, stride = shape.stride): Progression {
  return [Math.max(shape.regularity, Regularity.Likely), stride];
}

function scaled(shape: Shape, other: Shape, factor: number | undefined): Progression {
  if (factor !== undefined) return [shape.regularity, shape.stride * factor];
  const flat = shape.stride === 0 && other.stride === 0;
  return flat ? [Math.max(shape.regularity, other.regularity), 0] : IRREGULAR;
}

/** For operations that split a number at some bit or modulus, which is the uniform `b`. */
function split(op: Op, a: Shape, b: Shape, known: number | undefined): Progression {
  if (!isUniform(b)) return IRREGULAR;
  const bits = laneBits(a);
  const clearOfLanes = bits !== undefined && b.zeroBits >= bits;
  const kept: Progression = [Regularity.Exact, a.stride];
  const dropped: Progression = [Regularity.Exact, 0];
  const small = known !== undefined && Math.abs(known) < a.stride * LANES;
  switch (op) {
    case Op.Or:
    case Op.Xor:
      return clearOfLanes ? kept : IRREGULAR;
    case Op.And:
      if (clearOfLanes) return dropped;
      if (known === undefined) return likely(a);
      if (bits !== undefined && trailingZeroBits(~known) >= bits) return kept;
      return 2 ** trailingZeroBits(~known) >= a.stride * LANES ? likely(a) : IRREGULAR;
    case Op.ShrU:
    case Op.ShrS: {
      if (known === undefined) return IRREGULAR;
      const divisor = 2 ** (known & 31);
      if (bits !== undefined && divisor >= 2 ** bits) return dropped;
      if (a.stride % divisor === 0) return likely(a, a.stride / divisor);
      return divisor >= 2 * a.stride * LANES ? likely(a, 0) : IRREGULAR;
    }
    case Op.DivU:
    case Op.Div:
      if (clearOfLanes && op === Op.DivU) return dropped;
      return small ? IRREGULAR : likely(a, 0);
    default:
      if (clearOfLanes && op === Op.RemU) return kept;
      return small ? IRREGULAR : likely(a);
  }
}

/** A clamp, or a choice lane by lane, mostly takes the side that advances. */
function eitherOf(a: Shape, b: Shape): Progression {
  const worst = Math.max(a.regularity, b.regularity, Regularity.Likely);
  if (a.stride === b.stride || b.stride === 0) return [worst, a.stride];
  return a.stride === 0 ? [worst, b.stride] : IRREGULAR;
}

function progressionOf(node: Node, [a, b, c]: readonly Shape[]): Progression {
  const known = node.args.length > 1 ? constantValue(node.args[1]) : undefined;
  switch (node.op) {
    case Op.Neg:
      return [a.regularity, -a.stride];
    case Op.Add:
      return [Math.max(a.regularity, b.regularity), a.stride + b.stride];
    case Op.Sub:
      return [Math.max(a.regularity, b.regularity), a.stride - b.stride];
    case Op.Mul:
      return known === undefined ? scaled(b, a, constantValue(node.args[0])) : scaled(a, b, known);
    case Op.Shl:
      return scaled(a, b, known === undefined ? undefined : 2 ** (known & 31));
    case Op.And:
    case Op.Or:
    case Op.Xor:
      if (isUniform(a)) return split(node.op, b, a, constantValue(node.args[0]));
      return split(node.op, a, b, known);
    case Op.ShrU:
    case Op.ShrS:
    case Op.Div:
    case Op.DivU:
    case Op.Rem:
    case Op.RemU:
      return split(node.op, a, b, known);
    case Op.Min:
    case Op.Max:
    case Op.MinU:
    case Op.MaxU:
      return eitherOf(a, b);
    case Op.Select:
      if (isUniform(a) && b.stride === c.stride) {
        return [Math.max(b.regularity, c.regularity), b.stride];
      }
      return b.stride === 0 && c.stride === 0 ? IRREGULAR : eitherOf(b, c);
    default:
      return IRREGULAR;
  }
}

/** The shape of a pure operation. Where it is Exact, the operation on lane 0 gives lane 0. */
export function shapeOfOperation(node: Node, operands: readonly Shape[]): Shape {
  let common = true;
  let allUniform = true;
  for (const operand of operands) {
    common &&= operand.common;
    allUniform &&= isUniform(operand);
  }
  if (node.type === Type.I64 && !allUniform) {
    // Widening breaks a progression that wraps round, so one of addresses is never more than likely.
    const widens = node.op === Op.Convert || node.op === Op.ConvertU;
    const [regularity, stride] = widens ? likely(operands[0]) : progressionOf(node, operands);
    return strided(Math.max(regularity, Regularity.Likely), stride, 0, common);
  }
  if (node.type !== Type.I32) {
    return allUniform || comparesAlike(node, operands) ? uniform(common) : varying(common);
  }
  const zeroBits = zeroBitsOf(node, operands[0].zeroBits, operands[1]?.zeroBits ?? 0);
  if (allUniform) return uniform(common, Math.min(zeroBits, 32));
  const [regularity, stride] = progressionOf(node, operands);
  return strided(regularity, stride, zeroBits, common);
}

/** `lanes < bound`, where the bound cannot fall between two lanes. */
function comparesAlike(node: Node, [a, b]: readonly Shape[]): boolean {
  const strict = node.op === Op.Lt || node.op === Op.LtU;
  if (!strict && node.op !== Op.Le && node.op !== Op.LeU) return false;
  const [lanes, bound] = strict ? [a, b] : [b, a];
  const bits = laneBits(lanes);
  return bits !== undefined && isUniform(bound) && bound.zeroBits >= bits;
}
