import type { Node } from '../../ir/node.ts';
import { ShaderError } from '../error.ts';
import { Spv } from '../spirv/opcodes.ts';
import { eachExact, type Handlers, type Operation } from './operation.ts';
import type { SpirvType } from './types.ts';

const UNDEFINED_COMPONENT = 0xffffffff;

/** The leaves that a path of indices leads to. */
function locate(root: SpirvType, path: readonly number[]): [start: number, end: number] {
  let type = root;
  let start = 0;
  for (const index of path) {
    const [part, firstLeaf] = type.part(index);
    type = part;
    start += firstLeaf;
  }
  return [start, start + type.leafCount];
}

export function zeros(op: Operation): Node[] {
  return op.type.leaves.map((leaf) => op.b.constant(leaf, 0));
}

export function construct(op: Operation): Node[] {
  const nodes: Node[] = [];
  const expected = op.type.leaves.length;
  for (let i = 0; i < op.count && nodes.length <= expected; i++) {
    for (const node of op.nodes(i)) nodes.push(node);
  }
  return nodes;
}

export function replicate(op: Operation): Node[] {
  const nodes = op.nodes(0);
  return op.type.leaves.map((_, leaf) => nodes[leaf % nodes.length]);
}

function insert(op: Operation): Node[] {
  const nodes = op.nodes(1);
  const [start, end] = locate(op.type, op.wordsFrom(2));
  return [...nodes.slice(0, start), ...op.nodes(0), ...nodes.slice(end)];
}

function shuffle(op: Operation): Node[] {
  const nodes = [...op.nodes(0), ...op.nodes(1)];
  return op.wordsFrom(2).map((index) => {
    if (index === UNDEFINED_COMPONENT) return op.b.constant(op.type.leaves[0], 0);
    if (index >= nodes.length) throw new ShaderError(`there is no component ${index}`);
    return nodes[index];
  });
}

export const compositeHandlers: Handlers = {
  [Spv.Undef]: zeros,
  [Spv.CompositeConstruct]: construct,
  [Spv.CompositeConstructReplicateEXT]: replicate,
  [Spv.CompositeExtract]: (op) => op.nodes(0).slice(...locate(op.value(0).type, op.wordsFrom(1))),
  [Spv.CompositeInsert]: insert,
  [Spv.VectorShuffle]: shuffle,
  [Spv.CopyObject]: (op) => op.value(0),
  [Spv.ExpectKHR]: (op) => op.value(0),
  [Spv.CopyLogical]: (op) => op.nodes(0),
  [Spv.Select]: eachExact((b, condition, x, y) => b.select(condition, x, y)),
  [Spv.VectorExtractDynamic]: (op) => {
    const index = op.index(1);
    return [op.nodes(0).reduce((other, node, i) => op.b.select(op.b.eq(index, i), node, other))];
  },
  [Spv.VectorInsertDynamic]: (op) => {
    const index = op.index(2);
    return op.nodes(0).map((node, i) => op.b.select(op.b.eq(index, i), op.node(1), node));
  },
};
