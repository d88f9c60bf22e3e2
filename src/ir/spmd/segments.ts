import { type Func, NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { Type } from '../types.ts';
import { BodyBuilder } from './body-builder.ts';
import { isIntrinsic, Spmd } from './intrinsics.ts';

/** A run of code without barriers, entered only at its start. Unless it jumps, the next follows. */
export interface Segment {
  readonly nodes: Node[];
  /** Whether a barrier stands between it and the next. */
  suspends: boolean;
}

export interface SegmentedCode {
  /** The last is empty, and stands for the end. */
  readonly segments: readonly Segment[];
  /** The segment that a jump to each dissolved label goes to. */
  readonly targets: ReadonlyMap<Node, number>;
}

function findBarriers(body: readonly Node[], holders: Set<Node>): boolean {
  let found = false;
  for (const node of body) {
    if (findBarriers(node.body, holders)) holders.add(node);
    found ||= holders.has(node) || isIntrinsic(node, Spmd.Barrier);
  }
  return found;
}

/** Dissolves the Blocks, Loops and Ifs that hold a barrier. Their labels must have no params. */
export function cutAtBarriers(func: Func, body: readonly Node[]): SegmentedCode {
  const holders = new Set<Node>();
  findBarriers(body, holders);
  const segments: Segment[] = [];
  const targets = new Map<Node, number>();
  const begin = (): number => segments.push({ nodes: [], suspends: false }) - 1;

  const cut = (nodes: readonly Node[]): void => {
    for (const node of nodes) {
      const current = segments[segments.length - 1];
      if (isIntrinsic(node, Spmd.Barrier)) {
        current.suspends = true;
        begin();
      } else if (!holders.has(node)) {
        current.nodes.push(node);
      } else if (node.op === Op.Loop) {
        targets.set(node, begin());
        cut(node.body);
      } else if (node.op === Op.Block) {
        cut(node.body);
        targets.set(node, begin());
      } else {
        const skip = func.node(Op.Block, Type.Void, NO_NODES);
        const b = new BodyBuilder(func, current.nodes);
        b.jumpIf(b.not(node.args[0]), skip);
        cut(node.body);
        targets.set(skip, begin());
      }
    }
  };
  begin();
  cut(body);
  begin();
  return { segments, targets };
}
