import type { Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { Address, Origin } from '../machine.ts';
import { immediateOf, type Selection } from './selection.ts';

const MAX_SHIFT = 3;
const MAX_OFFSET = 2 ** 30;

/** The amount, if the node is a shift that an address can do. */
function scaleShift(s: Selection, node: Node): number {
  if (node.op !== Op.Shl || !s.isNear(node)) return 0;
  const count = immediateOf(node.args[1]) ?? 0;
  return count <= MAX_SHIFT ? count : 0;
}

/** Adds to the offset the constant that `node` adds, and gives the rest of `node`. */
function peelConstant(address: Address, node: Node, shift: number): Node {
  const constant = node.op === Op.Add ? immediateOf(node.args[1]) : undefined;
  if (constant === undefined) return node;
  const offset = address.offset + constant * (1 << shift);
  if (Math.abs(offset) >= MAX_OFFSET) return node;
  address.offset = offset | 0;
  return node.args[0];
}

function setBase(s: Selection, address: Address, node: Node): void {
  const base = s.use(peelConstant(address, node, 0));
  const isInFrame = base.origin === Origin.FrameAddress && address.offset < MAX_OFFSET;
  if (isInFrame) address.offset += base.low;
  else address.base = base;
}

/** `base + offset` with no index. */
export function baseAddress(s: Selection, base: Node, offset: number): Address {
  const address = new Address(null, offset);
  setBase(s, address, base);
  return address;
}

/** Folds into one address as much as it can of `root + offset`. `isSum` forces a root Add in. */
export function matchAddress(s: Selection, root: Node, offset: number, isSum: boolean): Address {
  const address = new Address(null, offset);
  const sum = peelConstant(address, root, 0);
  const isForced = isSum && sum === root;
  if (sum.op !== Op.Add || !(isForced || (s.isNear(sum) && (!isSum || sum.mark === 1)))) {
    setBase(s, address, sum);
    return address;
  }
  const left = sum.args[0];
  const right = sum.args[1];
  const swaps = right.op === Op.StackSlot || scaleShift(s, left) > scaleShift(s, right);
  const index = swaps ? left : right;
  address.shift = scaleShift(s, index);
  address.index = s.use(
    peelConstant(address, address.shift > 0 ? index.args[0] : index, address.shift),
  );
  setBase(s, address, swaps ? right : left);
  return address;
}
