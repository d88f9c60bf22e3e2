import type { Func } from '../ir/node.ts';
import { optimize } from '../ir/passes/optimize.ts';
import { allocateAndEmit } from './allocate/allocator.ts';
import { Emitter } from './emit/emitter.ts';
import { lowerForAvx2 } from './lower/lowering.ts';
import { selectInstructions } from './select/selector.ts';

export { MAX_FRAME_BYTES } from './machine.ts';

/** Optimizes a function in place, and leaves only what `generate` has instructions for. */
export function prepare(func: Func): void {
  optimize(func, { lowering: lowerForAvx2 });
}

export function generate(func: Func): Uint8Array {
  const machine = selectInstructions(func);
  return allocateAndEmit(machine, new Emitter(machine.instructions.length));
}

/**
 * Position-independent code for x86-64 with AVX2, FMA, F16C, BMI1, BMI2, LZCNT and POPCNT. The entry
 * is at offset 0 and the constants follow the code. Changes `func`. Throws a RangeError if the frame
 * would pass MAX_FRAME_BYTES.
 */
export function compile(func: Func): Uint8Array {
  prepare(func);
  return generate(func);
}
