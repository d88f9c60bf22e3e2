import type { Node } from '../node.ts';
import { Access, Op } from '../ops.ts';
import { narrowBytes } from '../traits.ts';
import { elementBytes, isVector, LANES, type Type } from '../types.ts';
import { OUT_OF_SCOPE } from './value-table.ts';

const CAPACITY = 16;

/** The value that a Load gives or a Store writes. */
export function accessedValue(access: Node): Node {
  return access.op === Op.Store ? access.args[1] : access;
}

function bytesOf(access: Node): number {
  const type: Type = accessedValue(access).type;
  return (narrowBytes(access.aux) || elementBytes(type)) * (isVector(type) ? LANES : 1);
}

function mayOverlap(a: Node, b: Node): boolean {
  if (a.args[0] !== b.args[0])
    return a.args[0].op !== Op.StackSlot || b.args[0].op !== Op.StackSlot;
  return a.imm < b.imm + bytesOf(b) && b.imm < a.imm + bytesOf(a);
}

/** The latest unmasked Loads and Stores whose memory has not been written since. */
export class KnownMemory {
  private readonly accesses: Node[] = [];

  forget(): void {
    this.accesses.length = 0;
  }

  /** The value that an unmasked Load would give, or else the Load, which is remembered. */
  load(node: Node): Node {
    const accesses = this.accesses;
    for (let i = 0; i < accesses.length; i++) {
      const known = accesses[i];
      if (known.args[0] !== node.args[0] || known.imm !== node.imm) continue;
      if (known.mark === OUT_OF_SCOPE || known.aux !== node.aux) continue;
      if (accessedValue(known).type === node.type) return accessedValue(known);
    }
    this.remember(node);
    return node;
  }

  store(node: Node): void {
    const accesses = this.accesses;
    let kept = 0;
    for (let i = 0; i < accesses.length; i++) {
      if (!mayOverlap(accesses[i], node)) accesses[kept++] = accesses[i];
    }
    accesses.length = kept;
    if (node.aux === Access.Plain && node.args.length === 2) this.remember(node);
  }

  private remember(node: Node): void {
    if (this.accesses.push(node) > CAPACITY) this.accesses.shift();
  }
}
