import { NO_NODES, Node } from '../node.ts';
import { Access, Op } from '../ops.ts';
import { isPure } from '../traits.ts';
import { Type } from '../types.ts';
import type { Divergence } from './divergence.ts';
import { accessBytes, isIntrinsic, Spmd } from './intrinsics.ts';
import { isUniform } from './shape.ts';

/** The bytes that a transposing access moves for each lane. */
export const RECORD_BYTES = 16;

/** Displacements stay in a range where splitting them off cannot change an offset's sign. */
const MIN_DISPLACEMENT = -4096;
const MAX_DISPLACEMENT = 2 ** 30;

export interface GroupMember {
  readonly node: Node;
  /** Adds to the group's offset. */
  readonly displacement: number;
}

/** Stands for the rest of an offset that is all constant. */
const NO_OFFSET = new Node(-1, Op.Const, Type.I32, NO_NODES, 0, 0);

function splitOffset(whole: Node): [offset: Node, displacement: number] {
  const constant = whole.op === Op.Add ? whole.args[1] : whole;
  const fits = constant.imm >= MIN_DISPLACEMENT && constant.imm <= MAX_DISPLACEMENT;
  if (constant.op !== Op.Const || !fits) return [whole, 0];
  return [constant === whole ? NO_OFFSET : whole.args[0], constant.imm];
}

/** Loads, or stores, of nearby words that are built together. */
export class AccessGroup {
  readonly base: Node;
  readonly offset: Node;
  readonly size: Node;
  readonly flags: number;
  /** Of each member. */
  readonly bytes: number;
  readonly members: GroupMember[];
  /** The lowest displacement, and the one just past the highest member. */
  start: number;
  end: number;

  constructor(node: Node) {
    const [offset, displacement] = splitOffset(node.args[1]);
    this.base = node.args[0];
    this.offset = offset;
    this.size = node.args[2];
    this.flags = node.aux;
    this.bytes = accessBytes(node.type === Type.Void ? node.args[3].type : node.type, node.aux);
    this.members = [{ node, displacement }];
    this.start = displacement;
    this.end = displacement + this.bytes;
  }

  /** Takes in a group of one, if it touches another word of the same record. */
  absorb(other: AccessGroup, repeatsAllowed: boolean): boolean {
    const start = Math.min(this.start, other.start);
    const end = Math.max(this.end, other.end);
    const fits =
      other.base === this.base &&
      other.offset === this.offset &&
      sameValue(other.size, this.size) &&
      other.flags === this.flags &&
      end - start <= RECORD_BYTES &&
      (other.start - this.start) % 4 === 0 &&
      (repeatsAllowed || this.members.every((member) => member.displacement !== other.start));
    if (!fits) return false;
    this.members.push(...other.members);
    this.start = start;
    this.end = end;
    return true;
  }
}

function sameValue(a: Node, b: Node): boolean {
  return a === b || (a.op === Op.Const && b.op === Op.Const && a.imm === b.imm);
}

/** How many groups of loads are kept open at once. */
const OPEN_GROUPS = 8;

function ordersMemory(node: Node): boolean {
  return node.op === Op.Intrinsic || node.op === Op.Fence || node.body.length > 0;
}

/**
 * Groups the loads and stores of one body. The result maps the node at which each group is built,
 * its first load or its last store, to the group. The other members are absent.
 */
export function groupAccesses(
  divergence: Divergence,
  body: readonly Node[],
): Map<Node, AccessGroup> {
  const groups = new Map<Node, AccessGroup>();
  let loads: AccessGroup[] = [];
  let stores: AccessGroup | undefined;
  for (let i = 0; i < body.length; i++) {
    const node = body[i];
    if (isPure(node.op)) continue;
    const isLoad = isIntrinsic(node, Spmd.Load);
    const isStore = isIntrinsic(node, Spmd.Store);
    if (ordersMemory(node)) loads = [];
    if (!isStore && (isIntrinsic(node) || ordersMemory(node))) stores = undefined;
    if (!isLoad && !isStore) continue;

    const group = new AccessGroup(node);
    const base = divergence.shape(group.base);
    const offset = divergence.shape(group.offset);
    const apart = !(isUniform(base) && isUniform(offset)) && base.stride + offset.stride !== 4;
    const mergeable = group.bytes === 4 && !(group.flags & Access.Volatile) && apart;
    if (isLoad) {
      if (mergeable && loads.some((open) => open.absorb(group, true))) continue;
      if (mergeable) loads = [group, ...loads.slice(0, OPEN_GROUPS - 1)];
      groups.set(node, group);
    } else if (mergeable && stores?.absorb(group, false)) {
      groups.delete(stores.members[stores.members.length - 2].node);
      groups.set(node, stores);
    } else {
      stores = mergeable ? group : undefined;
      groups.set(node, group);
    }
  }
  return groups;
}
