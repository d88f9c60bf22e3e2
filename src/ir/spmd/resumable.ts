import type { Builder, Label, Variable } from '../builder.ts';
import { NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { Type } from '../types.ts';
import { SavedValues } from './saved-values.ts';
import { cutAtBarriers, type SegmentedCode } from './segments.ts';

/** Puts nodes that were built elsewhere at the builder's position. */
function splice(b: Builder, nodes: readonly Node[]): void {
  for (const node of nodes) b.append(node);
}

/** Gives the nodes that `build` makes, instead of leaving them at the builder's position. */
function capture(b: Builder, build: () => void): Node[] {
  let holder: Label | undefined;
  b.block((label) => {
    holder = label;
    build();
  });
  return holder?.body.splice(0, holder.body.length - 1) ?? [];
}

/** The part of a workgroup that runs at once. */
export interface Strand {
  readonly index: Node;
  /** Whether its code must keep its barriers. */
  readonly suspends: boolean;
  /** Gives memory, in multiples of 32 bytes, that the strand has to itself until it ends. */
  readonly allocate: (bytes: number) => Node;
}

/** Runs the code that `build` makes for each of `count` strands. */
export function runStrands(
  b: Builder,
  count: number,
  hasBarriers: boolean,
  build: (strand: Strand) => void,
): void {
  const alone = (index: Node): void =>
    build({ index, suspends: false, allocate: (bytes) => b.stackSlot(bytes) });
  if (count === 1) return alone(b.i32(0));
  if (!hasBarriers) return b.for(0, count, 1, alone);
  runResumable(b, count, (index) => {
    const allocate = (bytes: number): Node => b.address(b.stackSlot(bytes * count), index, bytes);
    build({ index, suspends: true, allocate });
  });
}

/** In each round every strand resumes where it stopped, and runs to its next barrier or its end. */
function runResumable(b: Builder, strands: number, build: (strand: Node) => void): void {
  const strand = b.func.node(Op.Get, Type.I32, NO_NODES);
  const code = capture(b, () => build(strand));
  const segmented = cutAtBarriers(b.func, code);
  splice(b, new SavedValues(b.func, segmented.segments, strand, strands).preamble);

  const resumePoints = b.stackSlot(strands * 8);
  b.for(0, strands, 1, (index) => b.store(b.address(resumePoints, index, 8), 0, b.i32(0)));
  b.loop((done) => {
    const suspended = b.variable(b.bool(false));
    b.for(0, strands, 1, (index) => {
      strand.target = b.variable(index).node;
      splice(b, [strand]);
      new Turn(b, segmented, b.address(resumePoints, strand, 8), suspended).emit();
    });
    b.jumpIf(b.not(suspended.get()), done);
  });
}

/** One strand's turn: a branch to the segment where it resumes, then the segments in order. */
class Turn {
  /** A jump to label i starts segment i. */
  private readonly starts: Label[] = [];
  private readonly next: Variable;

  constructor(
    private readonly b: Builder,
    private readonly code: SegmentedCode,
    private readonly resumePoint: Node,
    private readonly suspended: Variable,
  ) {
    this.next = b.variable(b.load(Type.I32, resumePoint));
  }

  emit(): void {
    const { b } = this;
    const last = this.code.segments.length - 1;
    b.loop((over, dispatch) => {
      this.emitThrough(last, over, dispatch);
      b.store(this.resumePoint, 0, b.i32(last));
      b.jump(over);
    });
  }

  private emitThrough(index: number, over: Label, dispatch: Label): void {
    const { b } = this;
    b.block((start) => {
      this.starts[index] = start;
      if (index > 0) this.emitThrough(index - 1, over, dispatch);
      else this.branchTo(this.entries(), this.next.get());
    });
    const { nodes, suspends } = this.code.segments[index];
    this.retarget(nodes, index, dispatch);
    splice(b, nodes);
    if (!suspends) return;
    b.store(this.resumePoint, 0, b.i32(index + 1));
    this.suspended.set(b.bool(true));
    b.jump(over);
  }

  /** The segments that are reached other than by going forward. */
  private entries(): number[] {
    const { segments, targets } = this.code;
    const loopHeads = new Set([...targets].map(([label, to]) => (label.op === Op.Loop ? to : 0)));
    const isEntry = (index: number): boolean =>
      index === 0 ||
      index === segments.length - 1 ||
      segments[index - 1].suspends ||
      loopHeads.has(index);
    return [...segments.keys()].filter(isEntry);
  }

  private branchTo(entries: readonly number[], wanted: Node): void {
    const { b } = this;
    if (entries.length === 1) return b.jump(this.starts[entries[0]]);
    const half = entries.length >> 1;
    b.if(
      b.lt(wanted, entries[half]),
      () => this.branchTo(entries.slice(0, half), wanted),
      () => this.branchTo(entries.slice(half), wanted),
    );
  }

  /** Points the jumps to dissolved labels at their segments. */
  private retarget(body: Node[], from: number, dispatch: Label): void {
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      this.retarget(node.body, from, dispatch);
      const to =
        node.op === Op.Jump && node.target ? this.code.targets.get(node.target) : undefined;
      if (to === undefined) continue;
      node.target = to > from ? this.starts[to] : dispatch;
      if (to > from) continue;
      const set = this.b.func.node(Op.Set, Type.Void, [this.b.i32(to)]);
      set.target = this.next.node;
      body.splice(i++, 0, set);
    }
  }
}
