import type { Node } from '../node.ts';

/** The `mark` of a value whose body has ended. */
export const OUT_OF_SCOPE = -1;

function hashOf(node: Node): number {
  let hash = (node.op << 4) + node.type + Math.imul(node.imm ^ (node.aux << 9), 0x01000193);
  const args = node.args;
  for (let i = 0; i < args.length; i++) hash = Math.imul(hash ^ args[i].id, 0x2c1b3c6d) + 1;
  if (node.data !== null) {
    for (const item of node.data as number[]) hash = Math.imul(hash ^ item, 0x2c1b3c6d) + 1;
  }
  return Math.imul(hash ^ (hash >>> 15), 0x297a2d39) >>> 8;
}

function sameItems<Item>(a: readonly Item[], b: readonly Item[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function sameArgs(a: Node, b: Node): boolean {
  return sameItems(a.args, b.args);
}

function isSameValue(a: Node, b: Node): boolean {
  if (a.op !== b.op || a.type !== b.type || a.imm !== b.imm || a.aux !== b.aux) return false;
  return sameArgs(a, b) && (a.data === null || sameItems(a.data as number[], b.data as number[]));
}

/** An open-addressed set of the values computed so far. */
export class ValueTable {
  private slots: (Node | undefined)[];
  private count = 0;

  constructor(expected: number) {
    this.slots = new Array(1 << (32 - Math.clz32(expected + 64)));
  }

  /** An equal value that is in scope, or else `node`, which is added. */
  intern(node: Node): Node {
    const slots = this.slots;
    const mask = slots.length - 1;
    let index = hashOf(node) & mask;
    for (let other = slots[index]; other !== undefined; other = slots[index]) {
      if (isSameValue(other, node)) {
        if (other.mark !== OUT_OF_SCOPE) return other;
        return (slots[index] = node);
      }
      index = (index + 1) & mask;
    }
    slots[index] = node;
    if (++this.count * 3 > slots.length * 2) this.grow();
    return node;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Array(old.length * 2);
    this.count = 0;
    for (const node of old) if (node !== undefined && node.mark !== OUT_OF_SCOPE) this.intern(node);
  }
}
