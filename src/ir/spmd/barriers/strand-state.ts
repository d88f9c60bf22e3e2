import type { Builder } from '../../builder.ts';
import type { Node } from '../../node.ts';
import { elementBytes, isVector, LANES, Type } from '../../types.ts';

const VECTOR_BYTES = LANES * 4;

function bytesOf({ type }: Node): number {
  return isVector(type) ? elementBytes(type) * LANES : 8;
}

/** A record for each strand: the segment at which it resumes, and what it carries over barriers. */
export class StrandStates {
  private readonly offsets = new Map<Node, number>();
  private readonly resumeOffset: number;
  private readonly size: number;
  private readonly records: Node;

  constructor(
    private readonly b: Builder,
    saved: Iterable<Node>,
    strands: number,
  ) {
    let end = 0;
    for (const node of [...saved].sort((x, y) => bytesOf(y) - bytesOf(x))) {
      this.offsets.set(node, end);
      end += bytesOf(node);
    }
    this.resumeOffset = end;
    this.size = Math.ceil((end + 4) / VECTOR_BYTES) * VECTOR_BYTES;
    this.records = b.stackSlot(this.size * strands);
  }

  recordOf(strand: Node): Node {
    return this.b.address(this.records, strand, this.size);
  }

  resumePoint(record: Node): Node {
    return this.b.load(Type.I32, record, this.resumeOffset);
  }

  setResumePoint(record: Node, segment: number): void {
    this.b.store(record, this.resumeOffset, this.b.i32(segment));
  }

  load(record: Node, owner: Node): Node {
    const { b } = this;
    const offset = this.offsets.get(owner);
    // What no barrier carries is not needed on any path that runs.
    if (offset === undefined) return b.constant(owner.type, 0);
    if (owner.type === Type.Bool) return b.ne(b.load(Type.I32, record, offset), 0);
    if (owner.type === Type.Mask) return b.bitcast(b.load(Type.VI32, record, offset), Type.Bool);
    return b.load(owner.type, record, offset);
  }

  store(record: Node, owner: Node, value: Node): void {
    const { b } = this;
    let stored = value;
    if (value.type === Type.Bool) stored = b.select(value, 1, 0);
    else if (value.type === Type.Mask) stored = b.bitcast(value, Type.I32);
    b.store(record, this.offsets.get(owner) ?? 0, stored);
  }
}
