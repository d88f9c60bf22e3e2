import { Builder } from '../builder.ts';
import { type Func, NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { hasBody, isSpeculable } from '../traits.ts';
import { isVector } from '../types.ts';
import { promoteVariables } from './promote-variables.ts';
import { ValueSimplifier } from './value-simplifier.ts';
import { OUT_OF_SCOPE } from './value-table.ts';

/** Builds what a node does from simpler nodes, and gives its value. */
export type Expansion = (b: Builder, node: Node) => Node | void;

/** Gives the expansion of a node that the target has no instructions for. */
export type Lowering = (node: Node) => Expansion | undefined;

export interface SimplifyOptions {
  /** Replace a read of writable memory by the value last read or written there. */
  readonly forwardMemory: boolean;
  /** Turn a branch between tiny pure arms into Selects. */
  readonly convertIfs: boolean;
  readonly lowering?: Lowering;
}

export interface Findings {
  /** Whether another run would find more. */
  readonly unfinished: boolean;
  readonly loops: readonly Node[];
  readonly usesSlots: boolean;
}

/** The most nodes and Selects that may take the place of a branch. */
const MAX_CONVERTED_COST = 6;

/**
 * One forward walk that folds constants and branches, applies the rules, numbers values, drops
 * unreachable code and trivial Phis, and starts each Block as late as it can.
 */
export function simplify(func: Func, options: SimplifyOptions): Findings {
  const simplifier = new Simplifier(func, options);
  simplifier.run();
  return simplifier;
}

function isCheap(node: Node): boolean {
  return isSpeculable(node) && !(node.op >= Op.Div && node.op <= Op.RemU) && node.op !== Op.Sqrt;
}

/**
 * Nodes pile up in `body`, and a nested body is cut off the pile when it ends. While a label is open
 * its `mark` indexes `jumps`. Once a node with a body is on the pile, its `mark` is the
 * count of Jumps up to its end.
 */
class Simplifier extends ValueSimplifier implements Findings {
  unfinished = false;
  readonly loops: Node[] = [];
  private readonly jumps: Node[][] = [];
  /** For each label, the count of Jumps up to its first. */
  private readonly firstJumps: number[] = [];
  private jumpCount = 0;
  /** The latest If on each condition. Its `forward` is null while its body is being visited. */
  private readonly tests = new Map<Node, Node>();

  constructor(
    func: Func,
    private readonly options: SimplifyOptions,
  ) {
    super(func, options.forwardMemory);
  }

  run(): void {
    this.visit(this.func.body);
    this.func.body = this.body;
  }

  protected lower(node: Node): Node | undefined {
    const expand = this.options.lowering?.(node);
    if (expand === undefined) return undefined;
    const expansion: Node[] = (this.func.body = []);
    const b = new Builder(this.func);
    const result = expand(b, node);
    // As an operand, the result is found again even if it was the value of a variable.
    const holder = result ? b.unary(Op.Bitcast, result) : node;
    promoteVariables(this.func, expansion);
    this.visit(expansion);
    return result ? holder.forward! : node;
  }

  /** Gives whether the end can be reached. */
  private visit(body: Node[]): boolean {
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      const { args } = node;
      for (let j = 0; j < args.length; j++) {
        args[j] = args[j].op > Op.StackSlot ? args[j].forward! : this.resolve(args[j]);
      }
      if (node.op <= Op.ShuffleBytes) node.forward = this.simplifyPure(node);
      else if (node.op <= Op.Call) node.forward = this.simplifyEffect(node);
      else if (!this.visitControl(node)) return false;
    }
    return true;
  }

  private visitControl(node: Node): boolean {
    switch (node.op) {
      case Op.Get:
        node.forward = this.resolve(node.forward!);
        return true;
      case Op.Variable:
      case Op.Set:
        return true;
      case Op.If:
        return this.visitIf(node);
      case Op.Block:
        return this.visitBlock(node);
      case Op.Loop:
        this.visitLoop(node);
        return false;
      case Op.Jump: {
        const label = node.target!.mark;
        this.jumpCount++;
        if (this.jumps[label].push(this.keep(node)) === 1) this.firstJumps[label] = this.jumpCount;
        return false;
      }
      case Op.Intrinsic:
        this.memory.forget();
    }
    this.keep(node);
    return node.op !== Op.Return;
  }

  /** Makes the pile from `start` up the body of `owner`, which takes its place. */
  private close(owner: Node, start: number): void {
    const body = (owner.body = this.body.splice(start));
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      node.mark = OUT_OF_SCOPE;
      if (node.op < Op.Block) continue;
      const { params } = node;
      for (let j = 0; j < params.length; j++) params[j].mark = OUT_OF_SCOPE;
    }
    this.keep(owner).mark = this.jumpCount;
  }

  private knownTruth(condition: Node): boolean | undefined {
    if (condition.op === Op.Const) return condition.imm !== 0;
    const test = this.tests.get(condition);
    return test === undefined || test.mark === OUT_OF_SCOPE ? undefined : test.forward === null;
  }

  private visitIf(node: Node): boolean {
    const known = this.knownTruth(node.args[0]);
    if (known !== undefined) return !known || this.visit(node.body);
    node.mark = 0;
    node.forward = null;
    this.tests.set(node.args[0], node);
    const start = this.body.length;
    this.visit(node.body);
    this.close(node, start);
    return true;
  }

  private open(label: Node): Node[] {
    const jumps: Node[] = [];
    label.mark = this.jumps.push(jumps) - 1;
    this.firstJumps.push(0);
    for (const phi of label.params) {
      phi.mark = 0;
      phi.forward = phi;
    }
    return jumps;
  }

  private visitBlock(block: Node): boolean {
    const pile = this.body;
    const jumps = this.open(block);
    let start = pile.length;
    const index = block.mark;
    this.visit(block.body);
    if (jumps.length === 0) return false;
    if (jumps.length === 1 && jumps[0] === pile[pile.length - 1]) {
      pile.pop();
      block.params.forEach((phi, i) => (phi.forward = jumps[0].args[i]));
      return true;
    }
    const firstJump = this.firstJumps[index];
    while (!hasBody(pile[start].op) || pile[start].mark < firstJump) start++;
    if (this.options.convertIfs && this.convertIf(block, jumps, start)) return true;
    this.close(block, start);
    this.dropTrivialPhis(block, jumps);
    return true;
  }

  /** Rewrites `Block { If { cheap; Jump } cheap; Jump }`, which is on the pile from `start`. */
  private convertIf(block: Node, jumps: Node[], start: number): boolean {
    const pile = this.body;
    const test = pile[start];
    if (jumps.length !== 2 || test.op !== Op.If || test.imm !== 0) return false;
    const [taken, skipped] = jumps;
    if (test.body.at(-1) !== taken || pile.at(-1) !== skipped) return false;
    const chosen = block.params.filter((_, index) => taken.args[index] !== skipped.args[index]);
    const cost = test.body.length - 1 + (pile.length - start - 2) + chosen.length;
    if (cost > MAX_CONVERTED_COST || chosen.some((phi) => isVector(phi.type))) return false;
    const arm = test.body.slice(0, -1);
    if (!arm.every(isCheap) || !pile.slice(start + 1, -1).every(isCheap)) return false;

    pile.pop();
    pile.splice(start, 1);
    test.mark = OUT_OF_SCOPE;
    this.visit(arm);
    this.resolveArgs(taken);
    block.params.forEach((phi, index) => {
      phi.forward = this.select(test.args[0], taken.args[index], skipped.args[index]);
    });
    return true;
  }

  private dropTrivialPhis(block: Node, jumps: Node[]): void {
    if (block.params.length === 0) return;
    const needed = block.params.map((phi, index) => {
      const value = jumps[0].args[index];
      if (value.mark === OUT_OF_SCOPE) return true;
      for (let i = 1; i < jumps.length; i++) if (jumps[i].args[index] !== value) return true;
      phi.forward = value;
      return false;
    });
    keepParams(block, jumps, needed);
  }

  private visitLoop(loop: Node): void {
    const jumps = this.open(loop);
    const start = this.body.length;
    this.memory.forget();
    this.visit(loop.body);
    const needed = loop.params.map((phi, index) =>
      jumps.some(({ args }) => args[index] !== phi && args[index] !== loop.args[index]),
    );
    // The body already uses these Phis, so they become copies, which the next run removes.
    const copies = loop.params.filter((phi, index) => {
      if (needed[index]) return false;
      phi.becomeCopyOf(loop.args[index]);
      return true;
    });
    if (copies.length > 0) this.unfinished = true;
    if (jumps.length === 0) {
      const once = this.body.splice(start);
      for (const node of copies.concat(once)) this.body.push(node);
      return;
    }
    keepParams(loop, jumps, needed);
    this.close(loop, start);
    this.body.pop();
    for (const copy of copies) this.keep(copy);
    this.body.push(loop);
    this.loops.push(loop);
  }
}

/** Keeps the params of a label whose flag is set, and what is passed to them. */
export function keepParams(label: Node, jumps: readonly Node[], flags: readonly boolean[]): void {
  if (!flags.includes(false)) return;
  const filter = (items: Node[]): Node[] =>
    flags.includes(true) ? items.filter((_, index) => flags[index]) : NO_NODES;
  label.params = filter(label.params);
  if (label.op === Op.Loop) label.args = filter(label.args);
  for (const jump of jumps) jump.args = filter(jump.args);
}
