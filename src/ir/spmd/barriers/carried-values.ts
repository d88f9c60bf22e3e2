import type { Node } from '../../node.ts';
import { Op } from '../../ops.ts';
import { isSpeculable } from '../../traits.ts';
import type { Segment, SegmentedCode } from './segments.ts';

/** The most operations that are repeated to spare a value a place in memory. */
const RECOMPUTE_LIMIT = 3;

interface Exit {
  readonly to: Segment;
  readonly suspends: boolean;
  /** The values and variables that are sure to have been given a value on the way. */
  readonly defined: ReadonlySet<Node>;
}

export interface SegmentFacts {
  readonly exits: Exit[];
  /** The values and variables, visible to other segments, that it may give a value. */
  readonly defines: Set<Node>;
  /** The carried ones whose value on entry may be needed, here or later. */
  readonly live: Set<Node>;
  size: number;
}

/**
 * Finds what passes from one segment to another. What is the same for all strands moves in front of
 * them, what is cheap is computed again, and the other values and variables are carried.
 */
export class CarriedValues {
  /** What runs once, before any strand. */
  readonly preamble: Node[] = [];
  readonly carried = new Set<Node>();
  /** By the index of the segment. */
  readonly facts: readonly SegmentFacts[];
  /** The segment that defines each value and variable that later segments can see. */
  private readonly homes = new Map<Node, Segment>();

  constructor(
    readonly code: SegmentedCode,
    private readonly strand: Node,
  ) {
    for (const segment of code.segments) this.hoist(segment);
    this.facts = code.segments.map((segment) => this.scan(segment));
    while (this.spreadLiveness());
  }

  isForeign(node: Node, segment: Segment): boolean {
    return (this.homes.get(node) ?? segment) !== segment;
  }

  isRecomputed(value: Node): boolean {
    return value.op === Op.Splat || this.recomputeCost(value, RECOMPUTE_LIMIT) <= RECOMPUTE_LIMIT;
  }

  private hoist(segment: Segment): void {
    segment.nodes = segment.nodes.filter((node) => {
      const sameForAll =
        isSpeculable(node) && node.args.every((arg) => arg !== this.strand && !this.homes.has(arg));
      if (sameForAll) this.preamble.push(node);
      else this.homes.set(node, segment);
      return !sameForAll;
    });
  }

  private recomputeCost(node: Node, budget: number): number {
    if (!this.homes.has(node)) return 0;
    if (!isSpeculable(node) || budget === 0) return Infinity;
    return node.args.reduce((sum, arg) => sum + this.recomputeCost(arg, budget - 1), 1);
  }

  private scan(segment: Segment): SegmentFacts {
    const facts: SegmentFacts = { exits: [], defines: new Set(), live: new Set(), size: 0 };
    const defined = new Set<Node>();
    const use = (node: Node): void => {
      if (!this.isForeign(node, segment)) return;
      if (this.isRecomputed(node)) return node.args.forEach(use);
      this.carried.add(node);
      if (!defined.has(node)) facts.live.add(node);
    };
    const leave = (to: Segment | undefined, suspends: boolean): void => {
      if (to) facts.exits.push({ to, suspends, defined: new Set(defined) });
    };
    const visit = (body: readonly Node[]): void => {
      const added: Node[] = [];
      facts.size += body.length;
      for (const node of body) {
        node.args.forEach(use);
        if (node.op === Op.Get && node.target) use(node.target);
        if (node.op === Op.Jump) leave(this.code.targets.get(node.target), false);
        if (node.body.length > 0) visit(node.body);
        const changed = (node.op === Op.Set && node.target) || node;
        if (changed !== node && this.isForeign(changed, segment)) this.carried.add(changed);
        if (!this.homes.has(changed) || defined.has(changed)) continue;
        facts.defines.add(changed);
        defined.add(changed);
        added.push(changed);
      }
      if (body === segment.nodes) leave(segment.next, segment.suspends);
      for (const node of added) defined.delete(node);
    };
    visit(segment.nodes);
    return facts;
  }

  /** Gives whether anything changed. */
  private spreadLiveness(): boolean {
    let changed = false;
    for (const { exits, live } of [...this.facts].reverse()) {
      const before = live.size;
      for (const { to, defined } of exits) {
        for (const node of this.facts[to.index].live) if (!defined.has(node)) live.add(node);
      }
      changed ||= live.size > before;
    }
    return changed;
  }
}
