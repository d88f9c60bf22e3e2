import type { Node } from './node.ts';
import { Access, Op } from './ops.ts';

/** Whether the node belongs to no body. */
export function isFloating(op: Op): boolean {
  return op <= Op.StackSlot;
}

/** Whether the result depends on the operands alone. */
export function isPure(op: Op): boolean {
  return op >= Op.Add && op <= Op.ShuffleBytes;
}

/** Whether each lane of the result depends on that lane of the operands alone. */
export function isLaneWise(op: Op): boolean {
  return op >= Op.Add && op <= Op.HighWord;
}

export function isComparison(op: Op): boolean {
  return op >= Op.Eq && op <= Op.LeU;
}

export function isShift(op: Op): boolean {
  return op >= Op.Shl && op <= Op.ShrS;
}

export function isRead(op: Op): boolean {
  return op === Op.Load || op === Op.Gather || op === Op.LoadHalves;
}

export function hasBody(op: Op): boolean {
  return op >= Op.Block && op <= Op.If;
}

/** Whether the node may be dropped when nothing uses it. */
export function isRemovable(node: Node): boolean {
  const op = node.op;
  if (op <= Op.ShuffleBytes) return true;
  if (isRead(op)) return (node.aux & Access.Volatile) === 0;
  return op === Op.RemovableIntrinsic || op === Op.Result;
}

/** Whether the node may run earlier, and more often, than it was written to. */
export function isSpeculable(node: Node): boolean {
  if (isPure(node.op)) return true;
  return isRead(node.op) && (node.aux & Access.Constant) === Access.Constant;
}

/** The bytes that each lane takes in memory, where the access narrows it. Otherwise 0. */
export function narrowBytes(access: Access): number {
  return access & (Access.Byte | Access.Short);
}

/** What each Atomic but Exchange does to the old value. */
export const ATOMIC_OPERATIONS: readonly Op[] = [
  Op.Add,
  Op.And,
  Op.Or,
  Op.Xor,
  Op.Min,
  Op.Max,
  Op.MinU,
  Op.MaxU,
];
