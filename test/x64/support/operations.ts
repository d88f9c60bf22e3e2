import type { Builder } from '../../../src/ir/builder.ts';
import { Node } from '../../../src/ir/node.ts';
import { Op, Packed } from '../../../src/ir/ops.ts';
import { isWellTyped } from '../../../src/ir/signatures.ts';
import { isFloat, isVector, isWide, LANES, scalarOf, Type } from '../../../src/ir/types.ts';
import type { Random } from '../../support/random.ts';

export const TYPES = Object.values(Type).filter(
  (type): type is Type => typeof type === 'number' && type !== Type.Void,
);

export interface Signature {
  op: Op;
  type: Type;
  operands: Type[];
}

function operandLists(): Type[][] {
  const pairs = TYPES.flatMap((a) => TYPES.map((b) => [a, b]));
  const triples = pairs.flatMap(([a, b]) => [
    [a, b, b],
    ...(isVector(a) && scalarOf(a) !== b ? [[a, b, scalarOf(a)]] : []),
  ]);
  return [...TYPES.map((a) => [a]), ...pairs, ...triples];
}

/** Every pure operation on every combination of types that the verifier accepts. */
function listSignatures() {
  const signatures: Signature[] = [];
  const lists = operandLists();
  for (let op = Op.Add; op <= Op.ShuffleBytes; op++) {
    for (const operands of lists) {
      const args = operands.map((type) => new Node(0, Op.Param, type, [], 0, 0));
      for (const type of TYPES) {
        const node = new Node(0, op, type, args, 0, 0);
        node.data = new Array(op === Op.Shuffle ? LANES : 16).fill(0);
        if (isWellTyped(node)) signatures.push({ op, type, operands });
      }
    }
  }
  return signatures;
}

export const SIGNATURES = listSignatures();

const INTEGERS = [
  0,
  0,
  1,
  -1,
  2,
  3,
  5,
  7,
  8,
  10,
  16,
  31,
  32,
  255,
  641,
  65535,
  -7,
  -16,
  2 ** 31 - 1,
  -(2 ** 31),
];
const FLOATS = [
  0,
  -0,
  1,
  -1,
  0.5,
  2,
  2.5,
  -1.5,
  0.1,
  65504,
  65520,
  1e-7,
  1e-40,
  2 ** 31,
  2 ** 32,
  3e9,
  1e19,
  2 ** 64,
  NaN,
  Infinity,
  -Infinity,
];

/** The bytes of a scalar, with a liking for edge cases. */
export function randomBytes(random: Random, type: Type) {
  const view = new DataView(new ArrayBuffer(8));
  const isEdge = random.chance(0.6);
  if (isFloat(type)) {
    const value = isEdge
      ? random.pick(FLOATS)
      : (random.word() / 2 ** random.below(50)) * (1 + 2 ** -40);
    if (isWide(type)) view.setFloat64(0, value, true);
    else view.setFloat32(0, value, true);
  } else if (scalarOf(type) === Type.Bool) {
    view.setInt32(0, random.below(2) * (isVector(type) ? -1 : 1), true);
  } else {
    const whole = (BigInt(random.word()) << 32n) ^ BigInt(random.word());
    const edge = BigInt(random.pick(INTEGERS)) << (isWide(type) && random.chance(0.2) ? 32n : 0n);
    view.setBigInt64(0, isEdge ? edge : whole >> BigInt(random.below(3) * 20), true);
  }
  return new Uint8Array(view.buffer, 0, isWide(type) ? 8 : 4);
}

export function randomConstant(b: Builder, random: Random, type: Type) {
  const wordsOf = (of: Type) => new Int32Array(randomBytes(random, of).buffer);
  if (isVector(type) && !isWide(type) && random.chance(0.3)) {
    const lanes = b.lanes(type, () => 0);
    lanes.data = Array.from({ length: LANES }, () => wordsOf(type)[0]);
    return lanes;
  }
  const [low, high] = wordsOf(scalarOf(type));
  return b.coerce(b.words(scalarOf(type), low, isWide(type) ? high : 0), type);
}

/** The sign and payload of a NaN that arithmetic makes are not defined, so they must not be seen. */
export function withoutNaN(b: Builder, value: Node) {
  return isFloat(value.type) ? b.select(b.eq(value, value), value, 42) : value;
}

const SHUFFLES: ((lane: number, seed: number[]) => number)[] = [
  (lane, seed) => seed[lane],
  (lane, seed) => seed[lane] % LANES,
  (_lane, seed) => seed[0] & seed[1],
  (lane, seed) => lane + (seed[lane] & LANES),
  (lane, seed) => (seed[lane] & 3) + (lane & 4),
  (lane, seed) => (seed[lane % 4] & 3) + (lane & 4),
  (lane, seed) => (seed[lane % 4] & 3) + (lane & 4) + (((lane & 2) * 4) ^ (seed[4] & LANES)),
  (lane, seed) =>
    (seed[0] & 2) + ((lane >> 1) & 1) + (lane & 4) + (((lane & 1) * LANES) ^ (seed[1] & LANES)),
  (lane, seed) => (seed[lane >> 1] & 6) + (lane & 1),
  (lane, seed) => (seed[lane >> 2] & 12) + (lane & 3),
  (lane, seed) => lane * 2 + (seed[0] & 1),
];

const SEES_BITS = [
  Op.And,
  Op.AndNot,
  Op.Or,
  Op.Xor,
  Op.Not,
  Op.Bitcast,
  Op.MaskBits,
  Op.FloatToHalf,
];

/** Emits the operation with random attributes. */
export function emitOperation(
  b: Builder,
  random: Random,
  { op, type }: Signature,
  operands: Node[],
) {
  const args = SEES_BITS.includes(op) ? operands.map((arg) => withoutNaN(b, arg)) : [...operands];
  let imm = op === Op.Round || op === Op.FloatToHalf ? random.below(4) : 0;
  let data: number[] | null = null;
  if (op === Op.Bitcast && type === Type.Mask && args[0].type !== type) {
    args[0] = b.bitcast(b.shrS(b.asInt(args[0]), 31), args[0].type);
  } else if (op === Op.Shuffle) {
    const seed = Array.from({ length: LANES }, () => random.below(2 * LANES));
    const shape = random.pick(SHUFFLES);
    data = seed.map((_, lane) => shape(lane, seed));
  } else if (op === Op.ShuffleBytes) {
    data = Array.from({ length: 16 }, () => random.below(17) - 1);
  } else if (op === Op.Packed) {
    imm = random.below(Packed.InterleaveHigh16 + 1);
    if (imm >= Packed.Shl16 && imm <= Packed.ShrS16) args[1] = b.i32(random.below(16));
  } else if (op === Op.Extract || op === Op.Insert) {
    args[1] = b.and(args[1], LANES - 1);
  }
  return b.emit(op, type, args, imm, 0, data);
}
