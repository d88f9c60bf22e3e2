import type { Builder, Label, Variable } from '../../builder.ts';
import { NO_NODES, type Node } from '../../node.ts';
import { Op } from '../../ops.ts';
import { Type } from '../../types.ts';
import { branchTo } from './branch.ts';
import type { CarriedValues } from './carried-values.ts';
import type { Piece } from './pieces.ts';
import type { Segment } from './segments.ts';
import type { StrandStates } from './strand-state.ts';

export interface TurnContext {
  readonly b: Builder;
  readonly values: CarriedValues;
  readonly states: StrandStates;
  /** What the code holds in place of the strand's index. */
  readonly placeholder: Node;
  /** Notes that a strand waits for a segment, which is the last one if it has ended. */
  readonly stop: (record: Node, at: Segment) => void;
}

/** Builds one strand's run through a piece, from copies of its segments. */
export class Turn {
  private readonly b: Builder;
  /** The carried values and variables that the piece may change. The rest stay in memory. */
  private readonly locals = new Map<Node, Variable>();
  /** A jump to one of these starts its segment. The segments built so far have none. */
  private readonly starts = new Map<Segment, Label>();
  private copies = new Map<Node, Node>();
  private dispatcher: { readonly label: Label; readonly next: Variable } | undefined;

  constructor(
    private readonly context: TurnContext,
    private readonly piece: Piece,
    private readonly strand: Node,
    private readonly record: Node,
  ) {
    this.b = context.b;
  }

  /** `entry` is the index of the segment to start at. */
  emit(entry: Node): void {
    const { b, piece } = this;
    const { values, states } = this.context;
    for (const node of piece.segments.flatMap(({ index }) => [...values.facts[index].defines])) {
      if (!values.carried.has(node) || this.locals.has(node)) continue;
      const needed = piece.entries.some(({ index }) => values.facts[index].live.has(node));
      const initial = needed ? states.load(this.record, node) : b.constant(node.type, 0);
      this.locals.set(node, b.variable(initial));
    }
    const last = piece.segments.length - 1;
    if (piece.loopHeads.length === 0) return b.block((over) => this.emitThrough(last, entry, over));
    const next = b.variable(entry);
    b.loop((over, label) => {
      this.dispatcher = { label, next };
      this.emitThrough(last, next.get(), over);
    });
  }

  private emitThrough(position: number, entry: Node, over: Label): void {
    const { b, piece } = this;
    const segment = piece.segments[position];
    b.block((start) => {
      this.starts.set(segment, start);
      if (position > 0) return this.emitThrough(position - 1, entry, over);
      const choices = [...new Set([...piece.entries, ...piece.loopHeads])];
      choices.sort((x, y) => x.index - y.index);
      branchTo(b, choices, entry, (choice) => this.leaveFor(choice).forEach((n) => b.append(n)));
      b.jump(over);
    });
    this.starts.delete(segment);
    this.emitSegment(segment);
    b.jump(over);
  }

  private emitSegment(segment: Segment): void {
    const { b, record } = this;
    const { values, states, placeholder, stop } = this.context;
    this.copies = new Map([[placeholder, this.strand]]);
    for (const node of segment.nodes) {
      this.importFor(node, segment);
      for (const copy of this.copy(node)) b.append(copy);
      if (node.op !== Op.Variable) this.locals.get(node)?.set(this.copies.get(node) ?? node);
    }
    const { next, suspends } = segment;
    if (segment === values.code.segments.at(-1)) return stop(record, segment);
    if (!next) return;
    if (!suspends) return this.leaveFor(next).forEach((node) => b.append(node));
    for (const node of values.facts[next.index].live) {
      const local = this.locals.get(node);
      if (local) states.store(record, node, local.get());
    }
    stop(record, next);
  }

  /** Fetches what a statement takes from other segments. */
  private importFor(node: Node, segment: Segment): void {
    for (const arg of node.args) this.import(arg, segment);
    const { target } = node;
    if (node.op === Op.Get && target && !this.locals.has(target)) this.import(target, segment);
    for (const inner of node.body) this.importFor(inner, segment);
  }

  private import(value: Node, segment: Segment): Node {
    const { values, states } = this.context;
    let copy = this.copies.get(value);
    if (copy || !values.isForeign(value, segment)) return copy ?? value;
    if (values.isRecomputed(value)) {
      const args = value.args.map((arg) => this.import(arg, segment));
      copy = this.b.emit(value.op, value.type, args, value.imm, value.aux, value.data);
    } else {
      copy = this.locals.get(value)?.get() ?? states.load(this.record, value);
      if (value.op === Op.Variable) copy = this.b.variable(copy).node;
    }
    this.copies.set(value, copy);
    return copy;
  }

  private copy(node: Node): Node[] {
    const to = node.op === Op.Jump && this.context.values.code.targets.get(node.target);
    if (to) return this.leaveFor(to);
    const args = node.args.map((arg) => this.copies.get(arg) ?? arg);
    const local = node.op === Op.Variable && this.locals.get(node);
    if (local) return [this.aimed(Op.Set, args, local.node)];
    const copy = this.b.func.node(node.op, node.type, args, node.imm, node.aux);
    this.copies.set(node, copy);
    copy.data = node.data;
    const { target } = node;
    copy.target = target && (this.locals.get(target)?.node ?? this.copies.get(target) ?? target);
    if (node.body.length > 0) copy.body = node.body.flatMap((inner) => this.copy(inner));
    return [copy];
  }

  private leaveFor(segment: Segment): Node[] {
    const start = this.starts.get(segment);
    if (start) return [this.aimed(Op.Jump, NO_NODES, start)];
    if (!this.dispatcher) throw new Error('a piece without loops jumps backwards');
    const { label, next } = this.dispatcher;
    const set = this.aimed(Op.Set, [this.b.i32(segment.index)], next.node);
    return [set, this.aimed(Op.Jump, NO_NODES, label)];
  }

  private aimed(op: Op, args: Node[], target: Node): Node {
    const node = this.b.func.node(op, Type.Void, args);
    node.target = target;
    return node;
  }
}
