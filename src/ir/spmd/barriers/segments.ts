import { type Func, NO_NODES, type Node } from '../../node.ts';
import { Op } from '../../ops.ts';
import { Type } from '../../types.ts';
import { isIntrinsic, Spmd } from '../intrinsics.ts';

/** A run of code without barriers, entered only at its start. */
export class Segment {
  nodes: Node[] = [];
  /** Where it goes if it runs to its end. Absent if it cannot, or if it is the end of the code. */
  next: Segment | undefined;
  /** Whether a barrier stands between it and `next`. */
  suspends = false;

  constructor(readonly index: number) {}
}

export interface SegmentedCode {
  /** The last is empty, and stands for the end. */
  readonly segments: readonly Segment[];
  /** The segment that a jump to each dissolved label goes to. */
  readonly targets: ReadonlyMap<Node | null, Segment>;
}

function findBarriers(body: readonly Node[], holders: Set<Node>): boolean {
  let found = false;
  for (const node of body) {
    if (findBarriers(node.body, holders)) holders.add(node);
    found ||= holders.has(node) || isIntrinsic(node, Spmd.Barrier);
  }
  return found;
}

/** `If (not condition) { Jump label }`. */
function jumpUnless(func: Func, condition: Node, label: Node): Node[] {
  const inverse = func.node(Op.Not, Type.Bool, [condition]);
  const test = func.node(Op.If, Type.Void, [inverse]);
  test.body = [func.node(Op.Jump, Type.Void, NO_NODES)];
  test.body[0].target = label;
  return [inverse, test];
}

/** Dissolves the Blocks, Loops and Ifs that hold a barrier. Their labels must have no params. */
export function cutAtBarriers(func: Func, body: readonly Node[]): SegmentedCode {
  const holders = new Set<Node>();
  findBarriers(body, holders);
  let current = new Segment(0);
  const segments = [current];
  const targets = new Map<Node, Segment>();

  const begin = (fallsInto: boolean): Segment => {
    const next = new Segment(segments.length);
    if (fallsInto) current.next = next;
    segments.push(next);
    return (current = next);
  };
  const cut = (nodes: readonly Node[]): void => {
    for (const node of nodes) {
      if (isIntrinsic(node, Spmd.Barrier)) {
        current.suspends = true;
        begin(true);
      } else if (!holders.has(node)) {
        current.nodes.push(node);
      } else if (node.op === Op.Loop) {
        targets.set(node, begin(true));
        cut(node.body);
      } else {
        if (node.op === Op.If) current.nodes.push(...jumpUnless(func, node.args[0], node));
        cut(node.body);
        targets.set(node, begin(false));
      }
    }
  };
  cut(body);
  begin(true);
  return { segments, targets };
}
