import { BUILD_ID } from '../../abi/build-id.ts';
import { type Func, NO_NODES, type Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { Hash } from './hash.ts';

/** What a node takes at most, apart from its operands and the other nodes in it. */
const NODE_WORDS = 24;

enum Has {
  Immediates = 1 << 12,
  Target = 1 << 13,
  Data = 1 << 14,
  Body = 1 << 15,
}

/** A function written out as few words, for one tight loop to hash. */
class Description {
  words = new Int32Array(4096);
  length = 0;
  private readonly isDescribed: Uint8Array;

  constructor(nodeCount: number) {
    this.isDescribed = new Uint8Array(nodeCount);
  }

  addAll(nodes: readonly Node[]): void {
    for (let i = 0; i < nodes.length; i++) this.add(nodes[i]);
    this.makeRoom(1)[this.length++] = -1;
  }

  private makeRoom(count: number): Int32Array {
    if (this.length + count <= this.words.length) return this.words;
    const words = new Int32Array(2 * (this.length + count));
    words.set(this.words);
    return (this.words = words);
  }

  private add(node: Node): void {
    const { args, imm, aux, target, data } = node;
    // Constants are in no body, so one is described before its first user.
    for (let i = 0; i < args.length; i++) {
      if (args[i].op <= Op.StackSlot && this.isDescribed[args[i].id] === 0) this.add(args[i]);
    }
    this.isDescribed[node.id] = 1;
    const words = this.makeRoom(NODE_WORDS + args.length);
    const start = this.length;
    let at = start + 2;
    let header = node.op | (node.type << 8) | (args.length << 16);
    for (let i = 0; i < args.length; i++) words[at++] = args[i].id;
    if (imm !== 0 || aux !== 0) {
      header |= Has.Immediates;
      words[at++] = imm;
      words[at++] = aux;
    }
    if (target !== null) {
      header |= Has.Target;
      words[at++] = target.id;
    }
    if (data !== null) {
      header |= Has.Data;
      for (const item of data as readonly number[]) words[at++] = item;
    }
    words[start] = node.body === NO_NODES ? header : header | Has.Body;
    words[start + 1] = node.id;
    this.length = at;
    if (node.body === NO_NODES) return;
    this.addAll(node.params);
    this.addAll(node.body);
  }
}

/**
 * Names the code that this build makes of a function. Keying by the IR itself means that no piece
 * of pipeline state can be left out of a key.
 */
export function fingerprint(func: Func): string {
  const description = new Description(func.nodeCount);
  description.addAll(func.params);
  description.addAll(func.body);
  const hash = new Hash().bytes(Buffer.from(BUILD_ID)).words(description.words, description.length);
  return hash.digest().toString('hex');
}
