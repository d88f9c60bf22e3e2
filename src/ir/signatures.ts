import type { Node } from './node.ts';
import { Op, Packed } from './ops.ts';
import { isComparison, isShift, narrowBytes } from './traits.ts';
import { isFloat, isVector, isWide, LANES, scalarOf, shapedLike, Type, vectorOf } from './types.ts';

type TypeTest = (type: Type) => boolean;

const isNumber: TypeTest = (type) => scalarOf(type) > Type.Bool;
const isInteger: TypeTest = (type) => isNumber(type) && !isFloat(type);
const isWord: TypeTest = (type) => scalarOf(type) === Type.I32;
const isValue: TypeTest = (type) => type !== Type.Void;
const isNarrowVector: TypeTest = (type) => isVector(type) && !isWide(type);
const isScalarInteger: TypeTest = (type) => type === Type.I32 || type === Type.I64;

/** The operations whose operands have the type of their result: how many, and of which types. */
const uniformSignatures: [ops: Op[], arity: number, accepts: TypeTest][] = [
  [[Op.Add, Op.Sub, Op.Mul, Op.Div, Op.Min, Op.Max], 2, isNumber],
  [[Op.DivU, Op.Rem, Op.RemU, Op.MinU, Op.MaxU], 2, isInteger],
  [[Op.MulHigh, Op.MulHighU], 2, isWord],
  [[Op.Neg, Op.Abs], 1, isNumber],
  [[Op.Fma], 3, isFloat],
  [[Op.Sqrt, Op.Round], 1, isFloat],
  [[Op.And, Op.AndNot, Op.Or, Op.Xor], 2, isValue],
  [[Op.Not], 1, isValue],
  [[Op.PopCount, Op.LeadingZeros, Op.TrailingZeros], 1, isWord],
  [[Op.Variable], 1, isValue],
];

function isPattern(data: unknown, length: number, low: number, high: number): boolean {
  const inRange = (item: number): boolean => Number.isInteger(item) && item >= low && item < high;
  return Array.isArray(data) && data.length === length && data.every(inRange);
}

/** Whether the node's operands, result and attributes suit its operation. */
export function isWellTyped(node: Node): boolean {
  const { op, type } = node;
  const types = node.args.map((arg) => arg.type);
  const [a, b, c] = types;
  const takes = (...expected: Type[]): boolean =>
    types.length === expected.length && types.every((actual, i) => actual === expected[i]);
  const casts = (from: Type, to: Type): boolean =>
    takes(shapedLike(type, from)) && scalarOf(type) === to;
  const accesses = (value: Type, ...expected: Type[]): boolean => {
    if (!isValue(value) || (narrowBytes(node.aux) !== 0 && !isWord(value))) return false;
    if (!Number.isInteger(node.imm) || Math.abs(node.imm) >= 2 ** 31) return false;
    return takes(...expected) || (isVector(value) && takes(...expected, Type.Mask));
  };
  const isOffsets = b === Type.VI32 || b === Type.VI64;

  const uniform = uniformSignatures.find(([ops]) => ops.includes(op));
  if (uniform) return uniform[2](type) && takes(...new Array<Type>(uniform[1]).fill(type));
  if (isShift(op)) {
    return isInteger(type) && (takes(type, Type.I32) || takes(type, shapedLike(type, Type.I32)));
  }
  if (isComparison(op)) {
    const accepts = op <= Op.Ne ? isValue : op <= Op.Le ? isNumber : isInteger;
    return accepts(a) && takes(a, a) && type === shapedLike(a, Type.Bool);
  }
  switch (op) {
    case Op.Select:
      return takes(Type.Bool, type, type) || (isVector(type) && takes(Type.Mask, type, type));
    case Op.Bitcast:
      if (a !== type && (a === Type.Bool || type === Type.Bool)) return false;
      return takes(shapedLike(type, a)) && isWide(a) === isWide(type);
    case Op.Convert:
    case Op.ConvertU:
      return takes(shapedLike(type, a)) && isNumber(a) && isNumber(type);
    case Op.RoundToInt:
    case Op.FloatToHalf:
      return casts(Type.F32, Type.I32);
    case Op.HalfToFloat:
      return casts(Type.I32, Type.F32);
    case Op.HighWord:
      return casts(Type.I64, Type.I32);
    case Op.Join:
      return isWord(a) && takes(a, a) && type === shapedLike(a, Type.I64);
    case Op.Splat:
      return isVector(type) && takes(scalarOf(type));
    case Op.Extract:
      return !isVector(type) && takes(vectorOf(type), Type.I32);
    case Op.Insert:
      return isVector(type) && takes(type, Type.I32, scalarOf(type));
    case Op.Shuffle:
      return isNarrowVector(type) && takes(type, type) && isPattern(node.data, LANES, 0, 2 * LANES);
    case Op.Permute:
      return isNarrowVector(type) && takes(type, Type.VI32);
    case Op.MaskBits:
      return isNarrowVector(a) && takes(a) && type === Type.I32;
    case Op.BitsToMask:
      return takes(Type.I32) && type === Type.Mask;
    case Op.Any:
    case Op.All:
      return takes(Type.Mask) && type === Type.Bool;
    case Op.Packed:
      if (type !== Type.VI32) return false;
      if (node.imm < Packed.Shl16 || node.imm > Packed.ShrS16) return takes(Type.VI32, Type.VI32);
      return takes(Type.VI32, Type.I32) && node.args[1].op === Op.Const;
    case Op.ShuffleBytes:
      return type === Type.VI32 && takes(type) && isPattern(node.data, 16, -128, 16);
    case Op.Load:
      return accesses(type, Type.I64);
    case Op.Store:
      return accesses(b, Type.I64, b);
    case Op.LoadHalves:
      return isNarrowVector(type) && takes(Type.I64, Type.I64);
    case Op.StoreHalves:
      return isNarrowVector(c) && takes(Type.I64, Type.I64, c);
    case Op.Gather:
      return isVector(type) && isOffsets && accesses(type, Type.I64, b);
    case Op.Scatter:
      return isVector(c) && isOffsets && accesses(c, Type.I64, b, c) && types.length === 4;
    case Op.Atomic:
      return isScalarInteger(type) && takes(Type.I64, type);
    case Op.CompareExchange:
      return isScalarInteger(type) && takes(Type.I64, type, type);
    case Op.Prefetch:
      return takes(Type.I64);
    case Op.Call:
      if (type !== Type.Void && !isScalarInteger(type)) return false;
      return a === Type.I64 && types.length <= 7 && types.every(isScalarInteger);
    case Op.Get:
      return takes() && type === node.target?.type;
    case Op.Set:
      return takes(node.target?.type ?? Type.Void);
    case Op.If:
      return takes(Type.Bool);
    case Op.Loop:
      return takes(...node.params.map((phi) => phi.type));
    case Op.Jump:
      return takes(...(node.target?.params ?? []).map((phi) => phi.type));
    case Op.Intrinsic:
    case Op.RemovableIntrinsic:
    case Op.Result:
      return true;
    default:
      return op > Op.StackSlot && takes();
  }
}
