import type { Func, Node } from '../node.ts';
import { Op } from '../ops.ts';
import { hasBody, isComparison, isFloating, isSpeculable } from '../traits.ts';
import { isFloat, isVector, Type } from '../types.ts';

/** A loop of up to this many nodes has registers to spare, so even cheap values leave it. */
const SMALL_LOOP = 120;

interface LoopInfo {
  readonly parent: LoopInfo | null;
  readonly depth: number;
  readonly node: Node;
  /** The body that holds the loop. */
  readonly owner: Node | Func;
  readonly hoisted: Node[];
  size: number;
}

interface Candidate {
  readonly node: Node;
  readonly loop: LoopInfo;
  readonly owner: Node;
  readonly isRare: boolean;
}

/**
 * Moves invariant values out of loops. A value that is as cheap to make as to reload from a spill
 * stays, unless one that leaves needs it: outside, it would only take up a register.
 */
export function hoistInvariants(func: Func): void {
  const hoister = new Hoister(func.nodeCount);
  hoister.scan(func, null, false);
  hoister.chooseDepths();
  hoister.move();
}

/** Whether the back end folds the value into its users. */
function isFree(node: Node): boolean {
  const { op, type, args } = node;
  if (op === Op.Splat) return args[0].op === Op.Const || isFloat(type);
  if (type === Type.Bool) return isComparison(op) || op === Op.Not;
  if (op === Op.Add && type === Type.I64) return args[1].op === Op.Const;
  return op === Op.Bitcast && isVector(type);
}

function isCheap(node: Node): boolean {
  return node.op === Op.Load || (node.op === Op.Splat && node.args[0].op === Op.Load);
}

class Hoister {
  /** By id, the least loop depth at which a value's operands are all known. */
  private readonly earliest: Int32Array;
  /** By id, one more than the depth at which a hoisted user needs the value, or 0. */
  private readonly wanted: Int32Array;
  private readonly candidates: Candidate[] = [];
  private readonly loops: LoopInfo[] = [];
  private readonly moved = new Set<Node>();
  private readonly changedOwners = new Set<Node | Func>();
  private nodesSeen = 0;

  constructor(nodeCount: number) {
    this.earliest = new Int32Array(nodeCount);
    this.wanted = new Int32Array(nodeCount);
  }

  scan(owner: Node | Func, loop: LoopInfo | null, isRare: boolean): void {
    const { earliest } = this;
    const body = owner.body;
    const depth = loop === null ? 0 : loop.depth;
    if (!isRare) this.nodesSeen += body.length;
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      if (hasBody(node.op)) {
        this.scanNested(node, owner, loop, isRare);
      } else if (loop !== null) {
        let least = isSpeculable(node) ? 0 : depth;
        const args = node.args;
        for (let j = 0; j < args.length; j++) least = Math.max(least, earliest[args[j].id]);
        earliest[node.id] = least;
        if (least < depth) this.candidates.push({ node, loop, owner: owner as Node, isRare });
      }
    }
  }

  private scanNested(
    node: Node,
    owner: Node | Func,
    parent: LoopInfo | null,
    isRare: boolean,
  ): void {
    const depth = (parent === null ? 0 : parent.depth) + (node.op === Op.Loop ? 1 : 0);
    for (const phi of node.params) this.earliest[phi.id] = depth;
    if (node.op !== Op.Loop)
      return this.scan(node, parent, isRare || (node.op === Op.If && node.imm !== 0));
    const loop: LoopInfo = { parent, depth, node, owner, hoisted: [], size: 0 };
    const start = this.nodesSeen;
    this.loops.push(loop);
    this.scan(node, loop, isRare);
    loop.size = this.nodesSeen - start;
  }

  /** Goes backwards, so that users choose before their operands. */
  chooseDepths(): void {
    const { wanted } = this;
    for (let i = this.candidates.length - 1; i >= 0; i--) {
      const { node, loop, owner, isRare } = this.candidates[i];
      let depth = isRare || isFree(node) ? loop.depth : this.bestDepth(node, loop);
      if (wanted[node.id] !== 0) depth = Math.min(depth, wanted[node.id] - 1);
      if (depth === loop.depth) continue;
      for (const arg of node.args) {
        if (isFloating(arg.op)) continue;
        if (wanted[arg.id] === 0 || wanted[arg.id] > depth + 1) wanted[arg.id] = depth + 1;
      }
      let outermost = loop;
      while (outermost.depth > depth + 1) outermost = outermost.parent!;
      outermost.hoisted.push(node);
      this.moved.add(node);
      this.changedOwners.add(owner).add(outermost.owner);
    }
  }

  private bestDepth(node: Node, loop: LoopInfo): number {
    const earliest = this.earliest[node.id];
    if (!isCheap(node)) return earliest;
    let inside: LoopInfo | null = loop;
    while (inside !== null && inside.depth > earliest && inside.size <= SMALL_LOOP) {
      inside = inside.parent;
    }
    return inside === null ? 0 : inside.depth;
  }

  move(): void {
    const hoistedBefore = new Map(this.loops.map((loop) => [loop.node, loop.hoisted]));
    for (const owner of this.changedOwners) {
      const body: Node[] = [];
      for (const node of owner.body) {
        if (node.op === Op.Loop) {
          const hoisted = hoistedBefore.get(node)!;
          for (let i = hoisted.length - 1; i >= 0; i--) body.push(hoisted[i]);
        }
        if (!this.moved.has(node)) body.push(node);
      }
      owner.body = body;
    }
  }
}
