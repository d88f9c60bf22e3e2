import type { Func, Node } from '../node.ts';
import { Op } from '../ops.ts';
import { hasBody, isComparison, isSpeculable } from '../traits.ts';
import { isFloat, isVector, Type } from '../types.ts';
import { ValueTable } from './value-table.ts';

/** A loop of up to this many nodes has registers to spare, so even cheap values leave it. */
const SMALL_LOOP = 120;
/** What a value must save on each trip to be worth a register, or a spill, in a larger loop. */
const WORTH_A_SPILL = 3;
/** And the extra that it must save if the loop may never reach it. */
const RISK_OF_WASTE = 2;

/** How likely a trip round the loop is to run a body. */
enum Chance {
  Usual,
  Maybe,
  Rare,
}

interface LoopInfo {
  readonly parent: LoopInfo | null;
  readonly depth: number;
  readonly node: Node;
  /** The body that holds the loop. */
  readonly owner: Node | Func;
  /** Last to first. */
  readonly hoisted: Node[];
  size: number;
}

interface Candidate {
  readonly node: Node;
  readonly loop: LoopInfo;
  readonly owner: Node | Func;
  readonly chance: Chance;
}

/**
 * Moves invariant values out of loops. A value that is as cheap to make as to reload from a spill
 * stays, unless one that leaves needs it: outside, it would only take up a register.
 */
export function hoistInvariants(func: Func): void {
  const hoister = new Hoister(func.nodeCount);
  hoister.scan(func, null, Chance.Usual);
  hoister.chooseDepths();
  hoister.move();
}

/** Zero if the back end folds the node into its users. */
function costOf({ op, type, args }: Node): number {
  switch (op) {
    case Op.Splat:
      return args[0].op === Op.Const || isFloat(type) ? 0 : args[0].op === Op.Load ? 1 : 3;
    case Op.Bitcast:
      return isVector(type) ? 0 : 3;
    case Op.Load:
      return 1;
    case Op.ConvertU:
      return type === Type.I64 ? 0 : 3;
    case Op.Add:
      if (type === Type.I64 && (args[1].op === Op.Const || args[0].op === Op.StackSlot)) return 0;
  }
  if (type === Type.Bool && (isComparison(op) || op === Op.Not)) return 0;
  return type <= Type.I64 && (op <= Op.Mul || (op >= Op.And && op <= Op.Convert)) ? 1 : 3;
}

class Hoister {
  /** By id, the least loop depth at which a value's operands are all known. */
  private readonly earliest: Int32Array;
  /** By id, what a value costs along with the invariants that it needs. */
  private readonly costs: Uint8Array;
  /** By id, one more than the depth at which a hoisted user needs the value, or 0. */
  private readonly wanted: Int32Array;
  private readonly isMoved: Uint8Array;
  private readonly candidates: Candidate[] = [];
  private readonly loopsWithHoisted = new Map<Node, LoopInfo>();
  private readonly changedOwners = new Set<Node | Func>();
  private nodesSeen = 0;

  constructor(nodeCount: number) {
    this.earliest = new Int32Array(nodeCount);
    this.costs = new Uint8Array(nodeCount);
    this.wanted = new Int32Array(nodeCount);
    this.isMoved = new Uint8Array(nodeCount);
  }

  scan(owner: Node | Func, loop: LoopInfo | null, chance: Chance): void {
    const { earliest } = this;
    const body = owner.body;
    if (chance !== Chance.Rare) this.nodesSeen += body.length;
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      if (node.op >= Op.Block && hasBody(node.op)) {
        this.scanNested(node, owner, loop, chance);
      } else if (loop !== null) {
        const { args } = node;
        let least = 0;
        for (let j = 0; j < args.length; j++) {
          if (earliest[args[j].id] > least) least = earliest[args[j].id];
        }
        if (least < loop.depth && isSpeculable(node))
          this.addCandidate({ node, loop, owner, chance });
        else least = loop.depth;
        earliest[node.id] = least;
      }
    }
  }

  private addCandidate(candidate: Candidate): void {
    const { args, id } = candidate.node;
    let cost = costOf(candidate.node);
    for (let i = 0; i < args.length; i++) cost += this.costs[args[i].id];
    this.costs[id] = Math.min(cost, WORTH_A_SPILL + RISK_OF_WASTE);
    this.candidates.push(candidate);
  }

  private scanNested(
    node: Node,
    owner: Node | Func,
    parent: LoopInfo | null,
    chance: Chance,
  ): void {
    const depth = (parent === null ? 0 : parent.depth) + (node.op === Op.Loop ? 1 : 0);
    for (let i = 0; i < node.params.length; i++) this.earliest[node.params[i].id] = depth;
    if (node.op === Op.Block) return this.scan(node, parent, chance);
    if (node.op === Op.If)
      return this.scan(node, parent, node.imm !== 0 ? Chance.Rare : chance || Chance.Maybe);
    const loop: LoopInfo = { parent, depth, node, owner, hoisted: [], size: 0 };
    const start = this.nodesSeen;
    this.scan(node, loop, chance === Chance.Rare ? chance : Chance.Usual);
    loop.size = this.nodesSeen - start;
  }

  /** Goes backwards, so that users choose before their operands. */
  chooseDepths(): void {
    const { wanted } = this;
    for (let i = this.candidates.length - 1; i >= 0; i--) {
      const { node, loop, owner, chance } = this.candidates[i];
      let depth = this.bestDepth(node, loop, chance);
      if (wanted[node.id] !== 0) depth = Math.min(depth, wanted[node.id] - 1);
      if (depth === loop.depth) continue;
      for (let j = 0; j < node.args.length; j++) {
        const { id } = node.args[j];
        if (wanted[id] === 0 || wanted[id] > depth + 1) wanted[id] = depth + 1;
      }
      let outermost = loop;
      while (outermost.depth > depth + 1) outermost = outermost.parent!;
      outermost.hoisted.push(node);
      this.isMoved[node.id] = 1;
      this.loopsWithHoisted.set(outermost.node, outermost);
      this.changedOwners.add(owner).add(outermost.owner);
    }
  }

  private bestDepth(node: Node, loop: LoopInfo, chance: Chance): number {
    if (chance === Chance.Rare || costOf(node) === 0) return loop.depth;
    const earliest = this.earliest[node.id];
    const saving = this.costs[node.id] - (chance === Chance.Maybe ? RISK_OF_WASTE : 0);
    if (saving >= WORTH_A_SPILL) return earliest;
    let inside: LoopInfo | null = loop;
    while (saving > 0 && inside !== null && inside.depth > earliest && inside.size <= SMALL_LOOP) {
      inside = inside.parent;
    }
    return inside === null ? 0 : inside.depth;
  }

  move(): void {
    for (const owner of this.changedOwners) {
      const old = owner.body;
      const body: Node[] = (owner.body = []);
      for (let i = 0; i < old.length; i++) {
        const node = old[i];
        if (node.op === Op.Loop) placeHoisted(this.loopsWithHoisted.get(node)?.hoisted, body);
        if (this.isMoved[node.id] === 0) body.push(node);
      }
    }
  }
}

/** Equal values from different arms meet here. All but the first become copies of it. */
function placeHoisted(hoisted: Node[] | undefined, body: Node[]): void {
  if (hoisted === undefined) return;
  const values = new ValueTable(hoisted.length);
  for (let i = hoisted.length - 1; i >= 0; i--) {
    const node = hoisted[i];
    const { args } = node;
    for (let j = 0; j < args.length; j++) {
      if (args[j].op === Op.Bitcast && args[j].args[0].type === args[j].type)
        args[j] = args[j].args[0];
    }
    const first = values.intern(node);
    if (first !== node) {
      first.mark += node.mark + 1;
      node.becomeCopyOf(first);
    }
    body.push(node);
  }
}
