import { type Func, highWord, lowWord, NO_NODES, type Node } from './node.ts';
import { Op, type Packed, Rounding } from './ops.ts';
import { isFloat, isVector, isWide, LANES, scalarOf, shapedLike, Type, vectorOf } from './types.ts';

/** A number becomes a constant of the other operands' type. */
export type Operand = Node | number;

/** Builds pure values. Where a scalar meets a vector, the scalar is splatted. */
export class ValueBuilder {
  /** Where the next node goes. */
  body: Node[];
  /** By type, then by bits. */
  private readonly narrowConstants: (Map<number, Node> | undefined)[] = new Array(Type.F64 + 1);

  constructor(readonly func: Func) {
    this.body = func.body;
  }

  emit(op: Op, type: Type, args: Node[], imm = 0, aux = 0, data: unknown = null): Node {
    const node = this.func.node(op, type, args, imm, aux);
    node.data = data;
    this.body.push(node);
    return node;
  }

  /** Places a node that was made elsewhere. */
  append(node: Node): void {
    this.body.push(node);
  }

  /** A scalar constant from its bits. */
  words(type: Type, low: number, high = 0): Node {
    if (high !== 0) return this.func.node(Op.Const, type, NO_NODES, low | 0, high | 0);
    const known = (this.narrowConstants[type] ??= new Map());
    let node = known.get(low | 0);
    if (!node) {
      node = this.func.node(Op.Const, type, NO_NODES, low | 0);
      known.set(low | 0, node);
    }
    return node;
  }

  constant(type: Type, value: number): Node {
    const element = scalarOf(type);
    const scalar = this.words(element, lowWord(element, value), highWord(element, value));
    return element === type ? scalar : this.splat(scalar);
  }

  bool(value: boolean): Node {
    return this.words(Type.Bool, value ? 1 : 0);
  }

  i32(value: number): Node {
    return this.words(Type.I32, value);
  }

  i64(value: number): Node {
    return this.constant(Type.I64, value);
  }

  f32(value: number): Node {
    return this.constant(Type.F32, value);
  }

  /** A VI32, VF32 or Mask constant. */
  lanes(type: Type, valueOf: (lane: number) => number): Node {
    const node = this.func.node(Op.Lanes, type, NO_NODES);
    node.data = tabulate(LANES, (lane) => {
      const value = valueOf(lane);
      return type === Type.Mask ? (value ? -1 : 0) : lowWord(scalarOf(type), value);
    });
    return node;
  }

  laneIndex(): Node {
    return this.lanes(Type.VI32, (lane) => lane);
  }

  /** Leaves a vector as it is. */
  splat(value: Node): Node {
    return isVector(value.type) ? value : this.emit(Op.Splat, vectorOf(value.type), [value]);
  }

  /** `operand` as a `type`: a number becomes a constant, and a scalar is splatted. */
  coerce(operand: Operand, type: Type): Node {
    if (typeof operand === 'number') return this.constant(type, operand);
    if (operand.type === type) return operand;
    if (vectorOf(operand.type) === type) return this.splat(operand);
    throw new TypeError(`${this.func.name}: expected ${Type[type]}, not ${Type[operand.type]}`);
  }

  unary(op: Op, a: Node, imm = 0): Node {
    return this.emit(op, a.type, [a], imm);
  }

  binary(op: Op, a: Operand, b: Operand): Node {
    const type = commonType(a, b);
    return this.emit(op, type, [this.coerce(a, type), this.coerce(b, type)]);
  }

  compare(op: Op, a: Operand, b: Operand): Node {
    const type = commonType(a, b);
    return this.emit(op, shapedLike(type, Type.Bool), [this.coerce(a, type), this.coerce(b, type)]);
  }

  /** A number as `value` is an I32. */
  shift(op: Op, value: Operand, count: Operand): Node {
    const amount = typeof count === 'number' ? this.i32(count) : count;
    const scalar = typeof value === 'number' ? this.i32(value) : value;
    const shifted = isVector(amount.type) ? this.splat(scalar) : scalar;
    return this.emit(op, shifted.type, [shifted, amount]);
  }

  add(a: Operand, b: Operand): Node {
    if (b === 0 && typeof a !== 'number' && !isFloat(a.type)) return a;
    return this.binary(Op.Add, a, b);
  }

  sub(a: Operand, b: Operand): Node {
    return this.binary(Op.Sub, a, b);
  }

  mul(a: Operand, b: Operand): Node {
    return this.binary(Op.Mul, a, b);
  }

  div(a: Operand, b: Operand): Node {
    return this.binary(Op.Div, a, b);
  }

  divU(a: Operand, b: Operand): Node {
    return this.binary(Op.DivU, a, b);
  }

  rem(a: Operand, b: Operand): Node {
    return this.binary(Op.Rem, a, b);
  }

  remU(a: Operand, b: Operand): Node {
    return this.binary(Op.RemU, a, b);
  }

  min(a: Operand, b: Operand): Node {
    return this.binary(Op.Min, a, b);
  }

  max(a: Operand, b: Operand): Node {
    return this.binary(Op.Max, a, b);
  }

  minU(a: Operand, b: Operand): Node {
    return this.binary(Op.MinU, a, b);
  }

  maxU(a: Operand, b: Operand): Node {
    return this.binary(Op.MaxU, a, b);
  }

  and(a: Operand, b: Operand): Node {
    return this.binary(Op.And, a, b);
  }

  andNot(a: Operand, b: Operand): Node {
    return this.binary(Op.AndNot, a, b);
  }

  or(a: Operand, b: Operand): Node {
    return this.binary(Op.Or, a, b);
  }

  xor(a: Operand, b: Operand): Node {
    return this.binary(Op.Xor, a, b);
  }

  neg(a: Node): Node {
    return this.unary(Op.Neg, a);
  }

  abs(a: Node): Node {
    return this.unary(Op.Abs, a);
  }

  sqrt(a: Node): Node {
    return this.unary(Op.Sqrt, a);
  }

  not(a: Node): Node {
    return this.unary(Op.Not, a);
  }

  popCount(a: Node): Node {
    return this.unary(Op.PopCount, a);
  }

  leadingZeros(a: Node): Node {
    return this.unary(Op.LeadingZeros, a);
  }

  trailingZeros(a: Node): Node {
    return this.unary(Op.TrailingZeros, a);
  }

  shl(a: Operand, count: Operand): Node {
    return this.shift(Op.Shl, a, count);
  }

  shrU(a: Operand, count: Operand): Node {
    return this.shift(Op.ShrU, a, count);
  }

  shrS(a: Operand, count: Operand): Node {
    return this.shift(Op.ShrS, a, count);
  }

  eq(a: Operand, b: Operand): Node {
    return this.compare(Op.Eq, a, b);
  }

  ne(a: Operand, b: Operand): Node {
    return this.compare(Op.Ne, a, b);
  }

  lt(a: Operand, b: Operand): Node {
    return this.compare(Op.Lt, a, b);
  }

  le(a: Operand, b: Operand): Node {
    return this.compare(Op.Le, a, b);
  }

  ltU(a: Operand, b: Operand): Node {
    return this.compare(Op.LtU, a, b);
  }

  leU(a: Operand, b: Operand): Node {
    return this.compare(Op.LeU, a, b);
  }

  gt(a: Operand, b: Operand): Node {
    return this.compare(Op.Lt, b, a);
  }

  ge(a: Operand, b: Operand): Node {
    return this.compare(Op.Le, b, a);
  }

  gtU(a: Operand, b: Operand): Node {
    return this.compare(Op.LtU, b, a);
  }

  geU(a: Operand, b: Operand): Node {
    return this.compare(Op.LeU, b, a);
  }

  fma(a: Operand, b: Operand, c: Operand): Node {
    const type = commonType(a, b, c);
    return this.emit(Op.Fma, type, [
      this.coerce(a, type),
      this.coerce(b, type),
      this.coerce(c, type),
    ]);
  }

  /** A NaN gives `low`. */
  clamp(value: Node, low: Operand, high: Operand): Node {
    return this.min(this.max(value, low), high);
  }

  round(value: Node, rounding = Rounding.Nearest): Node {
    return this.unary(Op.Round, value, rounding);
  }

  floor(value: Node): Node {
    return this.round(value, Rounding.Down);
  }

  /** Two numbers are I32. */
  select(condition: Node, whenTrue: Operand, whenFalse: Operand): Node {
    const common = commonType(whenTrue, whenFalse);
    const type = isVector(condition.type) ? vectorOf(common) : common;
    const choices = [this.coerce(whenTrue, type), this.coerce(whenFalse, type)];
    return this.emit(Op.Select, type, [condition, ...choices]);
  }

  /** Casts keep their operand's shape, whichever shape `element` has. */
  private cast(op: Op, value: Node, element: Type): Node {
    const type = shapedLike(value.type, element);
    return type === value.type ? value : this.emit(op, type, [value]);
  }

  bitcast(value: Node, element: Type): Node {
    return this.cast(Op.Bitcast, value, element);
  }

  asInt(value: Node): Node {
    return this.bitcast(value, isWide(value.type) ? Type.I64 : Type.I32);
  }

  asFloat(value: Node): Node {
    return this.bitcast(value, isWide(value.type) ? Type.F64 : Type.F32);
  }

  convert(value: Node, element: Type): Node {
    return this.cast(Op.Convert, value, element);
  }

  convertU(value: Node, element: Type): Node {
    return this.cast(Op.ConvertU, value, element);
  }

  toFloat(value: Node): Node {
    return this.convert(value, Type.F32);
  }

  toInt(value: Node): Node {
    return this.convert(value, Type.I32);
  }

  roundToInt(value: Node): Node {
    return this.cast(Op.RoundToInt, value, Type.I32);
  }

  halfToFloat(value: Node): Node {
    return this.cast(Op.HalfToFloat, value, Type.F32);
  }

  floatToHalf(value: Node, rounding = Rounding.Nearest): Node {
    return this.emit(Op.FloatToHalf, shapedLike(value.type, Type.I32), [value], rounding);
  }

  join(low: Operand, high: Operand): Node {
    const type = commonType(low, high);
    const words = [this.coerce(low, type), this.coerce(high, type)];
    return this.emit(Op.Join, shapedLike(type, Type.I64), words);
  }

  highWord(value: Node): Node {
    return this.cast(Op.HighWord, value, Type.I32);
  }

  /** A scalar is the same in every lane. */
  extract(vector: Node, lane: Operand): Node {
    if (!isVector(vector.type)) return vector;
    return this.emit(Op.Extract, scalarOf(vector.type), [vector, this.coerce(lane, Type.I32)]);
  }

  insert(vector: Node, lane: Operand, value: Operand): Node {
    const args = [vector, this.coerce(lane, Type.I32), this.coerce(value, scalarOf(vector.type))];
    return this.emit(Op.Insert, vector.type, args);
  }

  /** Lanes of `second` count from LANES. */
  shuffle(first: Node, second: Node, sourceOf: (lane: number) => number): Node {
    const type = vectorOf(first.type);
    const pattern = tabulate(LANES, sourceOf);
    const args = [this.coerce(first, type), this.coerce(second, type)];
    return this.emit(Op.Shuffle, type, args, 0, 0, pattern);
  }

  swizzle(vector: Node, sourceOf: (lane: number) => number): Node {
    return isVector(vector.type) ? this.shuffle(vector, vector, sourceOf) : vector;
  }

  permute(vector: Node, lanes: Node): Node {
    if (!isVector(vector.type)) return vector;
    return this.emit(Op.Permute, vector.type, [vector, this.splat(lanes)]);
  }

  maskBits(mask: Node): Node {
    return this.emit(Op.MaskBits, Type.I32, [this.splat(mask)]);
  }

  bitsToMask(bits: Node): Node {
    return this.emit(Op.BitsToMask, Type.Mask, [bits]);
  }

  any(mask: Node): Node {
    return isVector(mask.type) ? this.emit(Op.Any, Type.Bool, [mask]) : mask;
  }

  all(mask: Node): Node {
    return isVector(mask.type) ? this.emit(Op.All, Type.Bool, [mask]) : mask;
  }

  none(mask: Node): Node {
    return this.not(this.any(mask));
  }

  /** A number is a whole 32-bit lane. For shifts, use `packedShift`. */
  packed(kind: Packed, a: Operand, b: Operand): Node {
    const args = [this.coerce(a, Type.VI32), this.coerce(b, Type.VI32)];
    return this.emit(Op.Packed, Type.VI32, args, kind);
  }

  packedShift(kind: Packed, value: Node, count: number): Node {
    return this.emit(Op.Packed, Type.VI32, [this.splat(value), this.i32(count)], kind);
  }

  shuffleBytes(value: Node, sourceOf: (byte: number) => number): Node {
    const pattern = tabulate(16, sourceOf);
    return this.emit(Op.ShuffleBytes, Type.VI32, [this.splat(value)], 0, 0, pattern);
  }

  /** `a * b + c` for floats and integers alike. */
  mulAdd(a: Operand, b: Operand, c: Operand): Node {
    return isFloat(commonType(a, b, c)) ? this.fma(a, b, c) : this.add(this.mul(a, b), c);
  }
}

/** The operands' types agree but for their shape, so their union is the widest. */
function commonType(a: Operand, b: Operand, c: Operand = 0): Type {
  const first = typeof a === 'number' ? Type.Void : a.type;
  const second = typeof b === 'number' ? Type.Void : b.type;
  const third = typeof c === 'number' ? Type.Void : c.type;
  return first | second | third || Type.I32;
}

/** Several times quicker than `Array.from`. */
function tabulate(length: number, itemAt: (index: number) => number): number[] {
  const items: number[] = [];
  for (let index = 0; index < length; index++) items.push(itemAt(index));
  return items;
}
