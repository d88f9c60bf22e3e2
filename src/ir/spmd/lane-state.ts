import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { Op } from '../ops.ts';
import { LANES, Type, vectorOf } from '../types.ts';
import type { Divergence } from './divergence.ts';
import { isExact, isUniform, type Shape } from './shape.ts';

/** The active lanes of each subgroup, or undefined where all are known to be. */
export type Masks = readonly Node[] | undefined;

/** What the code built so far holds for each scalar value, and which lanes are active. */
export class LaneState {
  /** Outside speculated arithmetic, some lane of some subgroup is always active. */
  masks: Masks;
  /** For each subgroup, or one for all: lane 0 of an Exact value, or else its vector. */
  private readonly values: (readonly Node[] | undefined)[];
  /** Where each stack slot starts among an invocation's private bytes. */
  private readonly slots = new Map<Node, number>();
  privateBytes = 0;

  constructor(
    readonly b: Builder,
    readonly divergence: Divergence,
    /** How many subgroups run interleaved. */
    readonly parts: number,
    nodeCount: number,
  ) {
    this.values = new Array<readonly Node[] | undefined>(nodeCount).fill(undefined);
  }

  shape(node: Node): Shape {
    return this.divergence.shape(node);
  }

  eachPart<T>(make: (part: number) => T, common = false): T[] {
    const results = [make(0)];
    for (let part = 1; part < this.parts && !common; part++) results.push(make(part));
    return results;
  }

  set(node: Node, parts: readonly Node[]): void {
    this.values[node.id] = parts;
  }

  /** Calls `make` for each subgroup, or once if the value is common to them. */
  define(node: Node, make: (part: number) => Node): void {
    this.set(node, this.eachPart(make, this.shape(node).common));
  }

  reserveSlot(slot: Node): void {
    if (this.slots.has(slot)) return;
    this.slots.set(slot, this.privateBytes);
    this.privateBytes += Math.ceil(slot.imm / 4) * 4;
  }

  /** Lane 0 of an Exact value, or else its vector. */
  held(node: Node, part: number): Node {
    if (node.op === Op.Const) return this.b.words(node.type, node.imm, node.aux);
    if (node.op === Op.StackSlot) return this.b.i64(this.slots.get(node) ?? 0);
    const parts = this.values[node.id];
    if (!parts) throw new Error(`${Op[node.op]} %${node.id} is used before it is vectorized`);
    return parts[parts.length > 1 ? part : 0];
  }

  /** A scalar if the value is uniform, and a vector if not. */
  operand(node: Node, part: number): Node {
    const shape = this.shape(node);
    const held = this.held(node, part);
    if (!isExact(shape) || isUniform(shape)) return held;
    return this.b.add(held, this.steps(shape.stride));
  }

  vector(node: Node, part: number): Node {
    return this.b.splat(this.operand(node, part));
  }

  /** `node` in the form in which `receiver` is held. */
  heldLike(receiver: Node, node: Node, part: number): Node {
    return isExact(this.shape(receiver)) ? this.held(node, part) : this.vector(node, part);
  }

  heldType(node: Node): Type {
    return isExact(this.shape(node)) ? node.type : vectorOf(node.type);
  }

  steps(stride: number): Node {
    return this.b.lanes(Type.VI32, (lane) => lane * stride);
  }

  mask(part: number): Node {
    return this.masks?.[part] ?? this.b.constant(Type.Mask, 1);
  }

  /** The active lanes in which `condition`, if any, holds. Undefined stands for all. */
  activeWhere(part: number, condition?: Node): Node | undefined {
    return this.both(this.masks?.[part], condition && this.b.splat(condition));
  }

  both(first: Node | undefined, second: Node | undefined): Node | undefined {
    return first && second ? this.b.and(first, second) : (first ?? second);
  }

  /** Whether a subgroup has an active lane, or undefined where it must. */
  partIsActive(part: number): Node | undefined {
    return this.masks && this.parts > 1 ? this.b.any(this.masks[part]) : undefined;
  }

  anyActive(masks: readonly Node[]): Node {
    return this.b.any(masks.reduce((union, mask) => this.b.or(union, mask)));
  }

  lastActiveLane(part: number): Node {
    const { b } = this;
    if (!this.masks) return b.i32(LANES - 1);
    return b.sub(31, b.leadingZeros(b.maskBits(this.masks[part])));
  }

  /** Runs `build` if `condition` holds or is absent. */
  when(condition: Node | undefined, build: () => void): void {
    if (condition) this.b.if(condition, build);
    else build();
  }
}
