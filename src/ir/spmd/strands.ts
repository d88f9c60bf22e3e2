import type { Builder, Label } from '../builder.ts';
import { NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { Type } from '../types.ts';
import { runInRounds } from './barriers/rounds.ts';
import { repeatRolled } from './rolled-loop.ts';

/** The part of a workgroup that runs at once. */
export interface Strand {
  readonly index: Node;
  /** Whether its code must keep its barriers. */
  readonly suspends: boolean;
  /** Gives memory, in multiples of 32 bytes, that the strand has to itself until it ends. */
  readonly allocate: (bytes: number) => Node;
}

/** Gives the nodes that `build` makes, instead of leaving them at the builder's position. */
function capture(b: Builder, build: () => void): Node[] {
  let holder: Label | undefined;
  b.block((label) => {
    holder = label;
    build();
  });
  return holder?.body.splice(0, holder.body.length - 1) ?? [];
}

/** Runs the code that `build` makes for each of `count` strands. */
export function runStrands(
  b: Builder,
  count: number,
  hasBarriers: boolean,
  build: (strand: Strand) => void,
): void {
  const alone = (index: Node): void =>
    build({ index, suspends: false, allocate: (bytes) => b.stackSlot(bytes) });
  if (count === 1) return alone(b.i32(0));
  if (!hasBarriers) return repeatRolled(b, count, alone);
  // It only holds the place of the index, which each copy of the code has of its own.
  const index = b.func.node(Op.Get, Type.I32, NO_NODES);
  const allocate = (bytes: number): Node => b.address(b.stackSlot(bytes * count), index, bytes);
  const code = capture(b, () => build({ index, suspends: true, allocate }));
  runInRounds(b, code, index, count);
}
