import type { Node } from '../../ir/node.ts';
import { LANES } from '../../ir/types.ts';
import type { Value } from '../machine.ts';
import { Vector } from '../vector-forms.ts';
import type { Selection } from './selection.ts';

const HALF = LANES / 2;

type Pattern = readonly number[];

/** Four 2-bit fields. */
function packFields(fields: Pattern): number {
  return (fields[0] & 3) | ((fields[1] & 3) << 2) | ((fields[2] & 3) << 4) | ((fields[3] & 3) << 6);
}

/** Whether no lane leaves its half. */
function staysInHalves(pattern: Pattern): boolean {
  return pattern.every((source, lane) => (source & HALF) === (lane & HALF));
}

function isSameInBothHalves(pattern: Pattern): boolean {
  const repeats = pattern.every(
    (source, lane) => lane < HALF || source === pattern[lane - HALF] + HALF,
  );
  return repeats && staysInHalves(pattern);
}

/** Whether lanes move in aligned groups of `size`. */
function movesGroups(pattern: Pattern, size: number): boolean {
  return pattern.every(
    (source, lane) => source === (pattern[lane & -size] & -size) + (lane % size),
  );
}

export function swizzle(s: Selection, vector: Value, pattern: Pattern): Value {
  if (pattern.every((source, lane) => source === lane)) return vector;
  if (isSameInBothHalves(pattern)) return s.op(Vector.swizzle, null, vector, packFields(pattern));
  if (pattern.every((source) => source === 0)) return s.op(Vector.broadcast, null, vector);
  if (staysInHalves(pattern)) return s.op(Vector.swizzleByLanes, vector, s.vectorConstant(pattern));
  if (!movesGroups(pattern, 2)) return s.op(Vector.permute, s.vectorConstant(pattern), vector);
  const pairs = [0, 2, 4, 6].map((lane) => pattern[lane] >> 1);
  return s.op(Vector.permutePairs, null, vector, packFields(pairs));
}

/** One instruction that does the same in both halves, with lane 0 from `a`. */
function shuffleInHalves(s: Selection, a: Node, b: Node, pattern: Pattern): Value | undefined {
  if (!isSameInBothHalves(pattern)) return undefined;
  const [first, second, third, fourth] = pattern;
  if (second < LANES && third >= LANES && fourth >= LANES) {
    return s.binary(Vector.shuffle, a, b, 0, packFields(pattern));
  }
  const alternates = second === first + LANES && third === first + 1 && fourth === second + 1;
  if (!alternates || first % 2 !== 0) return undefined;
  return s.binary(first === 0 ? Vector.interleaveLow : Vector.interleaveHigh, a, b);
}

export function selectShuffle(s: Selection, node: Node): Value {
  let [a, b] = node.args;
  let pattern = node.data as Pattern;
  if (a === b)
    return swizzle(
      s,
      s.use(a),
      pattern.map((source) => source % LANES),
    );
  if (pattern[0] >= LANES) {
    [a, b] = [b, a];
    pattern = pattern.map((source) => source ^ LANES);
  }
  const fromB = pattern.reduce((bits, source, lane) => bits | (source >= LANES ? 1 << lane : 0), 0);
  if (pattern.every((source, lane) => source % LANES === lane))
    return s.binary(Vector.blend, a, b, 0, fromB);
  const single = shuffleInHalves(s, a, b, pattern);
  if (single !== undefined) return single;
  if (movesGroups(pattern, HALF)) {
    if (pattern[0] === 0 && pattern[HALF] === LANES) return s.binary(Vector.insertHalf, a, b, 0, 1);
    return s.binary(Vector.permuteHalves, a, b, 0, (pattern[0] >> 2) | (pattern[HALF] << 2));
  }
  return shuffleInSteps(s, a, b, pattern, fromB);
}

function shuffleInSteps(s: Selection, a: Node, b: Node, pattern: Pattern, fromB: number): Value {
  const sources = pattern.map((source) => source % LANES);
  if (!pattern.some((source) => pattern.includes(source ^ LANES))) {
    const blended = pattern.reduce(
      (bits, source) => bits | (source >= LANES ? 1 << (source - LANES) : 0),
      0,
    );
    return swizzle(s, s.binary(Vector.blend, a, b, 0, blended), sources);
  }
  const evenThenOdd = [0, 1, 4, 5, 2, 3, 6, 7].map((lane) => pattern[lane]);
  const paired = shuffleInHalves(s, a, b, evenThenOdd);
  if (paired !== undefined) return swizzle(s, paired, [0, 1, 4, 5, 2, 3, 6, 7]);
  /** The lanes that the blend drops are left in place if that saves the swizzle. */
  const arrange = (node: Node, kept: number): Value => {
    const isInPlace = sources.every((source, lane) => source === lane || !(kept & (1 << lane)));
    return isInPlace ? s.use(node) : swizzle(s, s.use(node), sources);
  };
  return s.op(Vector.blend, arrange(a, ~fromB), arrange(b, fromB), fromB);
}

/** Within each 16 bytes, byte i is byte `pattern[i]`, or zero if that is negative or missing. */
export function shuffleBytes(s: Selection, vector: Value, pattern: Pattern): Value {
  const words = [0, 0, 0, 0];
  for (let byte = 0; byte < 16; byte++)
    words[byte >> 2] |= ((pattern[byte] ?? -1) & 0xff) << (byte * 8);
  return s.op(Vector.shuffleBytes, vector, s.vectorConstant(words.concat(words)));
}

/** Packs the low byte, or two, of each lane into the start of the register. */
export function narrowLanes(s: Selection, vector: Value, bytes: number): Value {
  if (bytes === 1)
    return swizzle(s, shuffleBytes(s, vector, [0, 4, 8, 12]), [0, 4, 1, 1, 1, 1, 1, 1]);
  return packShorts(s, vector, 0);
}

/** Packs the two bytes at `offset` in each lane into the start of the register. */
export function packShorts(s: Selection, vector: Value, offset: number): Value {
  const bytes = [0, 1, 4, 5, 8, 9, 12, 13].map((byte) => byte + offset);
  return swizzle(s, shuffleBytes(s, vector, bytes), [0, 1, 4, 5, 2, 3, 6, 7]);
}
