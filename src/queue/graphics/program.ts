import type { Func } from '../../ir/node.ts';
import type { ProgramLayout } from '../../kernels/graphics/layouts.ts';
import { sharedRoutine } from '../routines.ts';

export type ProgramFields = Partial<
  Record<keyof typeof ProgramLayout.offset, number | readonly number[]>
>;

/** The routines of a draw, and what they expect of its records. */
export interface Program {
  readonly fields: ProgramFields;
  /** The vertex bindings that it reads. */
  readonly bindings: readonly number[];
  readonly negativeDepth: boolean;
}

/** A routine that depends on state alone, and so serves every pipeline in the process. */
export function sharedStage<State>(build: (state: State) => Func, state: State): number {
  return sharedRoutine(`${build.name} ${JSON.stringify(state)}`, () => build(state));
}
