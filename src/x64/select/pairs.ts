import type { Value } from '../machine.ts';
import { Vector } from '../vector-forms.ts';
import type { Part, Selection } from './selection.ts';

/** Swaps the middle two of four 64-bit fields. */
const SWAP_MIDDLE = 0xd8;

/** One part of the 64-bit vector with these low and high words. */
export function joinWords(s: Selection, low: Value, high: Value, part: Part): Value {
  return s.op(part === 0 ? Vector.interleaveLow : Vector.interleaveHigh, low, high);
}

/** The low or high words of the 64-bit vector with these parts. */
export function pickWords(s: Selection, first: Value, second: Value, isHigh: boolean): Value {
  return s.op(Vector.shuffle, first, second, isHigh ? 0xdd : 0x88);
}

/** Brings the four lanes of a 32-bit vector that belong to `part` into the low half. */
export function lanesOfPart(s: Selection, vector: Value, part: Part): Value {
  return s.op(Vector.permutePairs, null, vector, part === 0 ? SWAP_MIDDLE : 0x8d);
}

/** The inverse of `lanesOfPart`. */
export function mergeParts(s: Selection, first: Value, second: Value): Value {
  return s.op(Vector.permutePairs, null, s.op(Vector.insertHalf, first, second, 1), SWAP_MIDDLE);
}

/** Between the two parts and the lanes in their own order, either way. */
export function crossHalves(s: Selection, first: Value, second: Value, part: Part): Value {
  return s.op(Vector.permuteHalves, first, second, part === 0 ? 0x20 : 0x31);
}
