import type { Builder } from '../builder.ts';
import type { Func, Node } from '../node.ts';
import { Op } from '../ops.ts';
import { isSpeculable } from '../traits.ts';
import { elementBytes, isVector, LANES, Type } from '../types.ts';
import { BodyBuilder } from './body-builder.ts';
import type { Segment } from './segments.ts';

/** The most operations that are repeated to spare a value a place in memory. */
const RECOMPUTE_LIMIT = 2;

/**
 * Makes segments independent of each other. What is the same for all strands moves in front of
 * them; whatever else one segment takes from another is computed again, or kept for each strand.
 */
export class SavedValues {
  /** What runs once, before any strand. */
  readonly preamble: Node[] = [];
  /** The segment that defines each value and variable that later segments can see. */
  private readonly homes = new Map<Node, Segment>();
  /** The memory of each value and variable that needs some. */
  private readonly places = new Map<Node, Node>();

  constructor(
    private readonly func: Func,
    segments: readonly Segment[],
    private readonly strand: Node,
    private readonly strands: number,
  ) {
    for (const segment of segments) this.hoist(segment);
    for (const segment of segments) this.importInto(segment);
    for (const segment of segments) this.storeIn(segment.nodes);
  }

  private hoist(segment: Segment): void {
    for (const node of segment.nodes.splice(0)) {
      const sameForAll =
        isSpeculable(node) && node.args.every((arg) => arg !== this.strand && !this.homes.has(arg));
      (sameForAll ? this.preamble : segment.nodes).push(node);
      if (!sameForAll) this.homes.set(node, segment);
    }
  }

  private recomputeCost(node: Node, budget: number): number {
    if (!this.homes.has(node)) return 0;
    if (!isSpeculable(node) || budget === 0) return Infinity;
    return node.args.reduce((sum, arg) => sum + this.recomputeCost(arg, budget - 1), 1);
  }

  private importInto(segment: Segment): void {
    const nodes = segment.nodes.splice(0);
    const b = new BodyBuilder(this.func, segment.nodes);
    const imported = new Map<Node, Node>();
    const isForeign = (node: Node): boolean => (this.homes.get(node) ?? segment) !== segment;
    const local = (value: Node): Node => {
      if (!isForeign(value)) return value;
      let copy = imported.get(value);
      if (copy) return copy;
      if (value.op === Op.Splat || this.recomputeCost(value, RECOMPUTE_LIMIT) <= RECOMPUTE_LIMIT) {
        const { op, type, args, imm, aux, data } = value;
        copy = b.emit(op, type, args.map(local), imm, aux, data);
      } else {
        copy = this.load(b, value);
      }
      imported.set(value, copy);
      return copy;
    };
    const visit = (node: Node): void => {
      if (node.args.length > 0) node.args = node.args.map(local);
      const variable = node.op === Op.Get || node.op === Op.Set ? node.target : null;
      if (variable && isForeign(variable)) this.placeOf(variable);
      node.body.forEach(visit);
    };
    for (const node of nodes) {
      visit(node);
      segment.nodes.push(node);
    }
  }

  /** Adds the stores of saved values, and moves saved variables to memory. */
  private storeIn(body: Node[]): void {
    const b = new BodyBuilder(this.func, body);
    for (const node of body.splice(0)) {
      const variable = node.op === Op.Variable ? node : node.target;
      if (!variable || !this.places.has(variable)) {
        body.push(node);
        if (node.body.length > 0) this.storeIn(node.body);
      } else if (node.op === Op.Get) {
        // The node keeps its identity, which its users hold, and takes over the load's last step.
        const { op, args, imm, aux } = this.load(b, variable);
        body[body.length - 1] = Object.assign(node, { op, args, imm, aux, target: null });
      } else {
        this.store(b, variable, node.args[0]);
        continue;
      }
      if (this.places.has(node)) this.store(b, node, node);
    }
  }

  private bytesOf({ type }: Node): number {
    return isVector(type) ? elementBytes(type) * LANES : 8;
  }

  private placeOf(owner: Node): Node {
    let place = this.places.get(owner);
    if (!place) {
      place = new BodyBuilder(this.func).stackSlot(this.bytesOf(owner) * this.strands);
      this.places.set(owner, place);
    }
    return place;
  }

  private addressOf(b: Builder, owner: Node): Node {
    return b.address(this.placeOf(owner), this.strand, this.bytesOf(owner));
  }

  private load(b: Builder, owner: Node): Node {
    const address = this.addressOf(b, owner);
    if (owner.type === Type.Bool) return b.ne(b.load(Type.I32, address), 0);
    if (owner.type === Type.Mask) return b.bitcast(b.load(Type.VI32, address), Type.Bool);
    return b.load(owner.type, address);
  }

  private store(b: Builder, owner: Node, value: Node): void {
    let stored = value;
    if (value.type === Type.Bool) stored = b.select(value, 1, 0);
    else if (value.type === Type.Mask) stored = b.bitcast(value, Type.I32);
    b.store(this.addressOf(b, owner), 0, stored);
  }
}
