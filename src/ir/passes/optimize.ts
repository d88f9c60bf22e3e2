import type { Func } from '../node.ts';
import { removeDeadCode } from './dead-code.ts';
import { hoistInvariants } from './hoist.ts';
import { promoteSlots } from './promote-slots.ts';
import { promoteVariables } from './promote-variables.ts';
import { simplify, type SimplifyOptions } from './simplify.ts';
import { unrollLoops } from './unroll.ts';

export interface OptimizeOptions extends SimplifyOptions {
  /** Move invariant pure values, and Constant reads, out of loops. */
  readonly hoist: boolean;
  /** Unroll small loops with a constant trip count. This copies the intrinsics in them. */
  readonly unroll: boolean;
  /** Turn stack slots that are used only at constant offsets into values. */
  readonly promoteSlots: boolean;
}

const DEFAULTS: OptimizeOptions = {
  forwardMemory: true,
  convertIfs: true,
  hoist: true,
  unroll: true,
  promoteSlots: true,
  lowering: undefined,
};

/** Each round can unroll one more level of nested loops. */
const MAX_ROUNDS = 4;

/**
 * Optimizes in place, and leaves no Variable, Get or Set. No pass merges or moves an intrinsic, or
 * changes the conditions under which it runs; an Intrinsic is taken to write any memory.
 */
export function optimize(func: Func, overrides: Partial<OptimizeOptions> = {}): void {
  const options = { ...DEFAULTS, ...overrides };
  promoteVariables(func, func.body);
  let findings = simplify(func, options);
  for (let round = 1; round < MAX_ROUNDS; round++) {
    const unrolled = options.unroll && unrollLoops(func, findings.loops);
    const promoted = !unrolled && options.promoteSlots && findings.usesSlots && promoteSlots(func);
    if (promoted) promoteVariables(func, func.body);
    if (!unrolled && !promoted && !findings.unfinished) break;
    findings = simplify(func, options);
  }
  removeDeadCode(func);
  if (options.hoist && findings.loops.length > 0) hoistInvariants(func);
}
