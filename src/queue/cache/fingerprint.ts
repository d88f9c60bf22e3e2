import { BUILD_ID } from '../../abi/build-id.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Hash } from './hash.ts';

/**
 * Names the code that this build makes of a function. Keying by the IR itself means that no piece
 * of pipeline state can be left out of a key.
 */
export function fingerprint(func: Func): string {
  const hash = new Hash().bytes(Buffer.from(BUILD_ID));
  const seen = new Uint8Array(func.nodeCount);

  function addAll(nodes: readonly Node[]): void {
    hash.word(nodes.length);
    for (const node of nodes) add(node);
  }

  // Constants are in no body, so a node is described wherever it is first met.
  function add(node: Node): void {
    hash.word(node.id);
    if (seen[node.id]) return;
    seen[node.id] = 1;
    const data = (node.data ?? []) as readonly number[];
    hash.word(node.op | (node.type << 12) | (data.length << 16));
    hash.word(node.imm);
    // An offset may need more than 32 bits.
    hash.word(node.imm / 2 ** 32);
    hash.word(node.aux);
    hash.word(node.target?.id ?? -1);
    for (const value of data) hash.word(value);
    addAll(node.args);
    addAll(node.params);
    addAll(node.body);
  }

  addAll(func.params);
  addAll(func.body);
  return hash.digest().toString('hex');
}
