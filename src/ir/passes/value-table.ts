import type { Node } from '../node.ts';

/** The `mark` of a value whose body has ended. */
export const OUT_OF_SCOPE = -1;

function sameItems<Item>(a: readonly Item[], b: readonly Item[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function sameArgs(a: Node, b: Node): boolean {
  return sameItems(a.args, b.args);
}

function isSameValue(a: Node, b: Node): boolean {
  if (a.type !== b.type || a.imm !== b.imm || a.aux !== b.aux) return false;
  if (!sameItems(a.args, b.args)) return false;
  return a.data === null || sameItems(a.data as number[], b.data as number[]);
}

/** Keeps to 24 bits, so that no step leaves the small integers, which unoptimized code would box. */
function hashOf({ op, type, imm, aux, args, data }: Node): number {
  let hash = (op * 16 + type + ((imm ^ (imm >> 19) ^ aux ^ (aux >> 19)) & 0xffff) * 251) & 0xffffff;
  for (let i = 0; i < args.length; i++) hash = (hash * 61 + args[i].id * 59) & 0xffffff;
  if (data === null) return hash;
  const items = data as number[];
  for (let i = 0; i < items.length; i++)
    hash = (hash * 61 + (items[i] ^ (items[i] >> 19))) & 0xffffff;
  return hash;
}

/** A hash set of the values computed so far. Each bucket is a chain, with the latest first. */
export class ValueTable {
  /** Entries count from 1, so that 0 ends a chain. */
  private readonly buckets: Int32Array;
  private readonly nodes: Node[] = [];
  private readonly links: number[] = [];

  constructor(expected: number) {
    this.buckets = new Int32Array(2 << (32 - Math.clz32(expected + 4)));
  }

  /** An equal value that is in scope, or else `node`, which is added. */
  intern(node: Node): Node {
    const { buckets, nodes, links } = this;
    const bucket = hashOf(node) % (buckets.length - 1);
    for (let entry = buckets[bucket]; entry !== 0; entry = links[entry - 1]) {
      const other = nodes[entry - 1];
      if (other.op !== node.op || !isSameValue(other, node)) continue;
      return other.mark === OUT_OF_SCOPE ? (nodes[entry - 1] = node) : other;
    }
    links.push(buckets[bucket]);
    buckets[bucket] = nodes.push(node);
    return node;
  }
}
