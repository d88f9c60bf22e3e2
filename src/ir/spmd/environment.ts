import type { Node } from '../node.ts';
import type { Masks } from './lane-state.ts';
import type { PendingAdds } from './pending-adds.ts';

/** What vectorized code needs from the code around it. */
export interface Environment {
  /** How many subgroups run interleaved, in one instruction stream. */
  readonly parts: number;
  /** The lanes that run, of which there is at least one. */
  readonly masks: Masks;
  /** An Input's value, scalar or vector, for each subgroup. One node for all makes better code. */
  input(name: unknown): readonly Node[];
  /** Builds an External for one subgroup. Operands and results are scalar or vector. */
  external(external: unknown, args: readonly Node[], mask: Node, part: number): readonly Node[];
  /** The address of fresh, 32-byte aligned scratch memory. */
  allocate(bytes: number): Node;
  /** The address of eight bytes that are always zero. */
  zeros(): Node;
  /** Without it, barriers are dropped: the workgroup is no larger than what runs at once. */
  readonly keepBarriers?: boolean;
  /** Present if the code has Deferred additions. */
  readonly pendingAdds?: PendingAdds;
  /** If present, each turn of a loop tests this Bool, and ends the function when it is true. */
  readonly aborted?: () => Node;
}
