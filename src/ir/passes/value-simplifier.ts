import { constantValue, type Func, type Node } from '../node.ts';
import { Access, Op } from '../ops.ts';
import { isLaneWise, isRead } from '../traits.ts';
import { isFloat, isVector, scalarOf, Type } from '../types.ts';
import { ValueBuilder } from '../value-builder.ts';
import { foldConstants, isConstant } from './fold.ts';
import { KnownMemory } from './known-memory.ts';
import { rules } from './rules.ts';
import { OUT_OF_SCOPE, ValueTable } from './value-table.ts';

/** Rules build nodes that rules rewrite. Past this depth, nodes stay as they are. */
const MAX_RULE_DEPTH = 24;

/** Keeps an offset, and small sums with it, within a 32-bit displacement. */
const MAX_OFFSET = 2 ** 30;

/** Marks the constants that a run has interned. Below every other mark. */
let nextStamp = -2;

function isCommutative(node: Node): boolean {
  switch (node.op) {
    case Op.Add:
    case Op.Mul:
    case Op.MulHigh:
    case Op.MulHighU:
    case Op.MinU:
    case Op.MaxU:
    case Op.And:
    case Op.Or:
    case Op.Xor:
    case Op.Eq:
    case Op.Ne:
      return true;
    case Op.Min:
    case Op.Max:
      return !isFloat(node.type);
    default:
      return false;
  }
}

/** The index of the optional Mask operand of a memory access. */
function maskIndex(op: Op): number {
  return op === Op.Load ? 1 : 2;
}

/**
 * A builder that gives the simplest value it knows for whatever is built. A node's `forward` is the
 * value that stands for it.
 */
export abstract class ValueSimplifier extends ValueBuilder {
  usesSlots = false;
  protected readonly memory = new KnownMemory();
  private readonly values: ValueTable;
  /** By the id of the scalar. */
  private readonly splats: (Node | undefined)[];
  private readonly stamp = nextStamp--;
  private ruleDepth = 0;

  constructor(
    func: Func,
    private readonly forwardsMemory: boolean,
  ) {
    super(func);
    this.body = [];
    this.splats = new Array(func.nodeCount);
    this.values = new ValueTable(func.nodeCount + 256);
  }

  /** Builds a replacement for a node that the target lacks. */
  protected abstract lower(node: Node): Node | undefined;

  override emit(op: Op, type: Type, args: Node[], imm = 0, aux = 0, data: unknown = null): Node {
    const node = this.func.node(op, type, args, imm, aux);
    node.data = data;
    this.resolveArgs(node);
    return this.simplifyPure(node);
  }

  protected resolve(value: Node): Node {
    if (value.op > Op.StackSlot || value.op === Op.Phi) return value.forward!;
    if (value.op === Op.StackSlot) this.usesSlots = true;
    if (value.op > Op.Lanes) return value;
    if (value.mark !== this.stamp) {
      value.mark = this.stamp;
      value.forward = this.values.intern(value);
    }
    return value.forward!;
  }

  protected resolveArgs(node: Node): void {
    const args = node.args;
    for (let i = 0; i < args.length; i++) args[i] = this.resolve(args[i]);
  }

  protected keep(node: Node): Node {
    node.mark = 0;
    node.forward = node;
    this.body.push(node);
    return node;
  }

  private keepUnique(node: Node): Node {
    node.mark = 0;
    const known = this.values.intern(node);
    if (known === node) this.body.push((node.forward = node));
    return known;
  }

  /** A quarter of all nodes are splats, so they have a table that needs no hash. */
  private keepUniqueSplat(node: Node): Node {
    const { id } = node.args[0];
    if (id >= this.splats.length) return this.keepUnique(node);
    const known = this.splats[id];
    if (known !== undefined && known.mark !== OUT_OF_SCOPE) return known;
    return (this.splats[id] = this.keep(node));
  }

  protected simplifyPure(node: Node): Node {
    const { op, args } = node;
    if (op === Op.Splat) return this.keepUniqueSplat(node);
    if (this.ruleDepth < MAX_RULE_DEPTH) {
      this.ruleDepth++;
      const firstOp = args[0].op;
      let simpler = firstOp <= Op.Lanes || firstOp === Op.Splat ? this.fold(node) : undefined;
      simpler ??= rules[op]?.(this, node, args[0], args[args.length > 1 ? 1 : 0]);
      this.ruleDepth--;
      if (simpler !== undefined) return this.resolve(simpler);
    }
    return this.lower(node) ?? this.keepUnique(node);
  }

  /** For a node whose first operand is a constant or a splat. Failing all else, it moves right. */
  private fold(node: Node): Node | undefined {
    if (!isLaneWise(node.op)) return undefined;
    const folded = foldConstants(this, node) ?? this.narrowSplats(node);
    if (folded === undefined && isConstant(node.args[0]) && isCommutative(node))
      node.args.reverse();
    return folded;
  }

  /** Does once, on scalars, what every lane would do alike. */
  private narrowSplats(node: Node): Node | undefined {
    const args = node.args;
    if (!isVector(node.type)) return undefined;
    for (let i = 0; i < args.length; i++) {
      if (isVector(args[i].type) && args[i].op !== Op.Splat) return undefined;
    }
    const isMaskCast =
      node.op === Op.Bitcast && (node.type === Type.Mask || args[0].type === Type.Mask);
    if (isMaskCast) return undefined;
    const scalars = args.map((arg) => (arg.op === Op.Splat ? arg.args[0] : arg));
    return this.splat(this.emit(node.op, scalarOf(node.type), scalars, node.imm));
  }

  /** For the operations from Load to Call. */
  protected simplifyEffect(node: Node): Node {
    const op = node.op;
    if (op === Op.Load || op === Op.Store || op === Op.Gather) {
      const mask = node.args[maskIndex(op)];
      const known = mask === undefined ? undefined : constantValue(mask);
      if (known === 0) return op === Op.Store ? node : this.resolve(this.constant(node.type, 0));
      if (known === 1) node.args = node.args.slice(0, maskIndex(op));
      this.absorbOffset(node);
    }
    const lowered = this.lower(node);
    if (lowered !== undefined) return lowered;
    const isVolatile = (node.aux & Access.Volatile) !== 0;
    if (isRead(op) && !isVolatile) return this.simplifyRead(node);
    if (op === Op.Store && !isVolatile) this.memory.store(node);
    else if (op !== Op.Prefetch) this.memory.forget();
    return this.keep(node);
  }

  private simplifyRead(node: Node): Node {
    if (node.aux & Access.ReadOnly) return this.keepUnique(node);
    if (!this.forwardsMemory || node.args.length > 1) return this.keep(node);
    const known = this.memory.load(node);
    return known === node ? this.keep(node) : known;
  }

  private absorbOffset(node: Node): void {
    const address = node.args[0];
    if (address.op !== Op.Add || address.args[1].op !== Op.Const) return;
    const offset = node.imm + constantValue(address.args[1])!;
    if (Math.abs(offset) >= MAX_OFFSET) return;
    node.args[0] = address.args[0];
    node.imm = offset | 0;
  }
}
