import { type Func, NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { Type } from '../types.ts';
import { type External, Spmd } from './intrinsics.ts';
import {
  isUniform,
  joinShapes,
  Regularity,
  sameShape,
  type Shape,
  shapeOfOperation,
  strided,
  trailingZeroBits,
  uniform,
  varying,
} from './shape.ts';

/**
 * A jump is real when all the lanes between it and its label take it together. Otherwise it parks
 * its lanes at the label, where they wait while the others run.
 */
export class LabelFacts {
  /** Whether any jump parks lanes here. */
  divergent = false;
  /** Whether lanes that enter may be parked outside, so that fewer reach the label. */
  leaks = false;
  readonly jumps = new Set<Node>();
  /** The jump that runs first if it runs, and only once: no lanes have arrived before it. */
  firstJump: Node | undefined;
  /** Of a Loop: the labels outside it at which its jumps park lanes. */
  readonly parksAt = new Set<LabelFacts>();
  /** During a pass: whether lanes may be parked here by now. */
  waiting = false;

  constructor(readonly node: Node) {}
}

/** Stands for a divergent If among the open labels. */
const DIVERGENT_IF = null;

/** Finds the shape of every value and which jumps diverge, optimistically, to a fixed point. */
export class Divergence {
  /** The label that a Return jumps to. */
  readonly root: LabelFacts;
  readonly outputs: Node[] = [];
  private readonly shapes: (Shape | undefined)[];
  private readonly used: Uint8Array;
  private readonly labels = new Map<Node, LabelFacts>();
  private readonly parkingJumps = new Set<Node>();
  private readonly open: (LabelFacts | typeof DIVERGENT_IF)[] = [];
  private changed = false;

  constructor(
    func: Func,
    private readonly inputs: ReadonlyMap<Node, { readonly shape: Shape }>,
    /** Whether there is only one subgroup, so that every value is common. */
    private readonly single: boolean,
  ) {
    const root = func.node(Op.Block, Type.Void, NO_NODES);
    root.body = func.body;
    this.root = this.facts(root);
    this.shapes = new Array<Shape | undefined>(func.nodeCount).fill(undefined);
    this.used = new Uint8Array(func.nodeCount);
    do {
      this.changed = false;
      this.outputs.length = 0;
      this.visitLabel(root);
    } while (this.changed);
  }

  shape(node: Node): Shape {
    if (node.op !== Op.Const) return this.shapes[node.id] ?? uniform(true);
    return uniform(true, node.type === Type.I32 ? trailingZeroBits(node.imm) : 0);
  }

  facts(label: Node): LabelFacts {
    let facts = this.labels.get(label);
    if (!facts) this.labels.set(label, (facts = new LabelFacts(label)));
    return facts;
  }

  /** Of a Jump or a Return. */
  targetOf(jump: Node): LabelFacts {
    return jump.target ? this.facts(jump.target) : this.root;
  }

  parks(jump: Node): boolean {
    return this.parkingJumps.has(jump);
  }

  isUsed(node: Node): boolean {
    return this.used[node.id] === 1;
  }

  /** Whether an If is a real branch. */
  agreesOn(condition: Node): boolean {
    const shape = this.shape(condition);
    return isUniform(shape) && shape.common;
  }

  private visitBody(body: readonly Node[]): void {
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      for (let j = 0; j < node.args.length; j++) this.used[node.args[j].id] = 1;
      switch (node.op) {
        case Op.Block:
          this.visitLabel(node);
          break;
        case Op.Loop:
          this.settle(node);
          break;
        case Op.If:
          this.visitIf(node);
          break;
        case Op.Jump:
        case Op.Return:
          this.visitJump(node);
          break;
        default:
          this.shapes[node.id] = this.shapeOf(node);
      }
    }
  }

  /** Finishes with a loop before going on, so that a chain of loops needs no pass for each. */
  private settle(loop: Node): void {
    let changed = this.changed;
    do {
      this.changed = false;
      this.visitLabel(loop);
      changed ||= this.changed;
    } while (this.changed);
    this.changed = changed;
  }

  private visitLabel(node: Node): void {
    const facts = this.facts(node);
    facts.waiting = false;
    for (const outer of facts.parksAt) outer.waiting = true;
    node.args.forEach((arg, index) => this.flow(node.params[index], this.shape(arg), false));
    this.open.push(facts);
    this.visitBody(node.body);
    this.open.pop();
  }

  private visitIf(node: Node): void {
    const divergent = !this.agreesOn(node.args[0]);
    if (divergent) this.open.push(DIVERGENT_IF);
    this.visitBody(node.body);
    if (divergent) this.open.pop();
  }

  private visitJump(jump: Node): void {
    const target = this.targetOf(jump);
    const between = this.open.slice(this.open.lastIndexOf(target) + 1);
    const repeats = between.some((frame) => frame?.node.op === Op.Loop);
    if (!target.jumps.has(jump)) {
      if (target.jumps.size === 0 && !repeats) target.firstJump = jump;
      target.jumps.add(jump);
      this.changed ||= target.divergent;
    }
    if (between.some((frame) => frame === DIVERGENT_IF || frame.waiting)) {
      this.park(jump, target, between);
    }
    // Lanes that arrive at different times may bring different values, however uniform each is.
    const mixes = target.divergent && (target.jumps.size > 1 || repeats);
    jump.args.forEach((arg, index) => {
      const shape = this.shape(arg);
      const arriving = mixes ? this.mixed(shape) : shape;
      this.flow(target.node.params[index], arriving, target.node.op === Op.Loop);
    });
  }

  private park(jump: Node, target: LabelFacts, between: (LabelFacts | null)[]): void {
    target.waiting = true;
    if (this.parkingJumps.has(jump)) return;
    this.parkingJumps.add(jump);
    this.changed = target.divergent = true;
    for (const frame of between) {
      if (frame === DIVERGENT_IF) continue;
      frame.leaks = true;
      if (frame.node.op === Op.Loop) frame.parksAt.add(target);
    }
  }

  private mixed({ regularity, stride }: Shape): Shape {
    if (stride === 0) return varying(this.single);
    return strided(Math.max(regularity, Regularity.Likely), stride, 0, this.single);
  }

  private flow(param: Node, arriving: Shape, backwards: boolean): void {
    const before = this.shapes[param.id];
    const after = before ? joinShapes(before, arriving) : arriving;
    if (before && sameShape(before, after)) return;
    this.shapes[param.id] = after;
    this.changed ||= backwards;
  }

  private shapeOf(node: Node): Shape {
    const operands = node.args.map((arg) => this.shape(arg));
    switch (node.op) {
      case Op.Intrinsic:
      case Op.RemovableIntrinsic:
        return this.shapeOfIntrinsic(node, operands);
      case Op.Result:
        return operands[0];
      case Op.Load:
      case Op.Store:
      case Op.Fence:
        return varying(this.single);
      default:
        return shapeOfOperation(node, operands);
    }
  }

  private shapeOfIntrinsic(node: Node, operands: readonly Shape[]): Shape {
    const common = operands.every((operand) => operand.common);
    const alike = operands.every(isUniform);
    switch (node.imm as Spmd) {
      case Spmd.Input:
        return this.inputs.get(node)?.shape ?? varying(this.single);
      case Spmd.Output:
        this.outputs.push(node);
        return operands[0];
      case Spmd.Load:
        return alike ? uniform(common) : varying(this.single);
      case Spmd.External:
        if (alike && (node.data as External).keepsUniformity) return uniform(common);
        return varying(this.single);
      case Spmd.Ballot:
        return uniform(this.single);
      case Spmd.Swizzle:
        return alike ? uniform(common) : varying(common);
      case Spmd.ReadLane:
        return operands.some(isUniform) ? uniform(common) : varying(common);
      default:
        return varying(this.single);
    }
  }
}
