import { Packed } from '../ops.ts';

type Fields = Uint8Array | Int8Array | Uint16Array | Int16Array | Int32Array;
type FieldKind = new (buffer: ArrayBuffer) => Fields;

/** The kinds of field in `a`, `b` and the result, and field `i` of the result. */
type Definition = readonly [
  FieldKind,
  FieldKind,
  FieldKind,
  (a: Fields, b: Fields, i: number) => number,
];

const HALF_BYTES = 16;

function saturate(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

function fieldWise(kind: FieldKind, operation: (a: number, b: number) => number): Definition {
  return [kind, kind, kind, (a, b, i) => operation(a[i], b[i])];
}

function pack(from: FieldKind, to: FieldKind, low: number, high: number): Definition {
  const field = (a: Fields, b: Fields, i: number): number => {
    const perHalf = HALF_BYTES / a.BYTES_PER_ELEMENT;
    const group = Math.floor(i / perHalf);
    return saturate((group % 2 === 0 ? a : b)[(group >> 1) * perHalf + (i % perHalf)], low, high);
  };
  return [from, from, to, field];
}

function interleave(kind: FieldKind, isHigh: boolean): Definition {
  const field = (a: Fields, b: Fields, i: number): number => {
    const perHalf = HALF_BYTES / a.BYTES_PER_ELEMENT;
    const first = i - (i % perHalf) + (isHigh ? perHalf / 2 : 0);
    return (i % 2 === 0 ? a : b)[first + ((i % perHalf) >> 1)];
  };
  return [kind, kind, kind, field];
}

function pairSum(a: Fields, b: Fields, i: number): number {
  return a[2 * i] * b[2 * i] + a[2 * i + 1] * b[2 * i + 1];
}

const definitions: Record<Packed, Definition> = {
  [Packed.Add8]: fieldWise(Uint8Array, (a, b) => a + b),
  [Packed.Sub8]: fieldWise(Uint8Array, (a, b) => a - b),
  [Packed.AddSatU8]: fieldWise(Uint8Array, (a, b) => Math.min(a + b, 0xff)),
  [Packed.SubSatU8]: fieldWise(Uint8Array, (a, b) => Math.max(a - b, 0)),
  [Packed.AverageU8]: fieldWise(Uint8Array, (a, b) => (a + b + 1) >> 1),
  [Packed.MinU8]: fieldWise(Uint8Array, Math.min),
  [Packed.MaxU8]: fieldWise(Uint8Array, Math.max),
  [Packed.Add16]: fieldWise(Uint16Array, (a, b) => a + b),
  [Packed.Sub16]: fieldWise(Uint16Array, (a, b) => a - b),
  [Packed.AddSatU16]: fieldWise(Uint16Array, (a, b) => Math.min(a + b, 0xffff)),
  [Packed.SubSatU16]: fieldWise(Uint16Array, (a, b) => Math.max(a - b, 0)),
  [Packed.AddSatS16]: fieldWise(Int16Array, (a, b) => saturate(a + b, -0x8000, 0x7fff)),
  [Packed.AverageU16]: fieldWise(Uint16Array, (a, b) => (a + b + 1) >> 1),
  [Packed.MinU16]: fieldWise(Uint16Array, Math.min),
  [Packed.MaxU16]: fieldWise(Uint16Array, Math.max),
  [Packed.MinS16]: fieldWise(Int16Array, Math.min),
  [Packed.MaxS16]: fieldWise(Int16Array, Math.max),
  [Packed.MulLow16]: fieldWise(Uint16Array, Math.imul),
  [Packed.MulHighU16]: fieldWise(Uint16Array, (a, b) => (a * b) >>> 16),
  [Packed.MulHighS16]: fieldWise(Int16Array, (a, b) => (a * b) >> 16),
  [Packed.MulRoundS16]: fieldWise(Int16Array, (a, b) => (a * b + 0x4000) >> 15),
  [Packed.Shl16]: [Uint16Array, Int32Array, Uint16Array, (a, b, i) => a[i] << (b[0] & 15)],
  [Packed.ShrU16]: [Uint16Array, Int32Array, Uint16Array, (a, b, i) => a[i] >> (b[0] & 15)],
  [Packed.ShrS16]: [Int16Array, Int32Array, Int16Array, (a, b, i) => a[i] >> (b[0] & 15)],
  [Packed.MulAddS16]: [Int16Array, Int16Array, Int32Array, pairSum],
  [Packed.MulAddU8S8]: [
    Uint8Array,
    Int8Array,
    Int16Array,
    (a, b, i) => saturate(pairSum(a, b, i), -0x8000, 0x7fff),
  ],
  [Packed.PackSatU8]: pack(Int16Array, Uint8Array, 0, 0xff),
  [Packed.PackSatU16]: pack(Int32Array, Uint16Array, 0, 0xffff),
  [Packed.PackSatS16]: pack(Int32Array, Int16Array, -0x8000, 0x7fff),
  [Packed.InterleaveLow8]: interleave(Uint8Array, false),
  [Packed.InterleaveHigh8]: interleave(Uint8Array, true),
  [Packed.InterleaveLow16]: interleave(Uint16Array, false),
  [Packed.InterleaveHigh16]: interleave(Uint16Array, true),
};

export function evaluatePacked(kind: Packed, a: readonly number[], b: readonly number[]): number[] {
  const [KindA, KindB, KindOfResult, field] = definitions[kind];
  const fieldsA = new KindA(Int32Array.from(a).buffer);
  const fieldsB = new KindB(Int32Array.from(b).buffer);
  const words = new Int32Array(a.length);
  const result = new KindOfResult(words.buffer);
  for (let i = 0; i < result.length; i++) result[i] = field(fieldsA, fieldsB, i);
  return Array.from(words);
}

export function evaluateShuffleBytes(a: readonly number[], pattern: readonly number[]): number[] {
  const bytes = new Uint8Array(Int32Array.from(a).buffer);
  const shuffled = bytes.map((_, i) => {
    const source = pattern[i % HALF_BYTES];
    return source < 0 ? 0 : bytes[i - (i % HALF_BYTES) + source];
  });
  return Array.from(new Int32Array(shuffled.buffer));
}
