import type { Node } from '../node.ts';
import { Access, Op } from '../ops.ts';
import { hasBody } from '../traits.ts';
import { isVector, LANES, vectorOf } from '../types.ts';
import type { LaneState } from './lane-state.ts';
import { isUniform } from './shape.ts';

/**
 * The stack slots of invocations. The lanes' copies of a word are adjacent, so an access at a
 * uniform address is one vector access. A scalar address counts from an invocation's first slot.
 */
export class PrivateMemory {
  private readonly frames: Node[];

  constructor(
    private readonly state: LaneState,
    body: readonly Node[],
    allocate: (bytes: number) => Node,
  ) {
    this.reserveSlots(body);
    const bytes = state.privateBytes * LANES;
    this.frames = bytes > 0 ? state.eachPart(() => allocate(bytes)) : [];
  }

  private reserveSlots(body: readonly Node[]): void {
    for (let i = 0; i < body.length; i++) {
      const { args, op } = body[i];
      for (let j = 0; j < args.length; j++) {
        if (args[j].op === Op.StackSlot) this.state.reserveSlot(args[j]);
      }
      if (hasBody(op)) this.reserveSlots(body[i].body);
    }
  }

  /** An address as an I32, without the 64-bit vector arithmetic that made it. */
  private narrow(address: Node, part: number): Node {
    const { state } = this;
    if (!isUniform(state.shape(address))) {
      const [a, b] = address.args;
      if (address.op === Op.Add) return state.b.add(this.narrow(a, part), this.narrow(b, part));
      if (address.op === Op.ConvertU) return state.operand(a, part);
    }
    return state.b.toInt(state.operand(address, part));
  }

  /** Scalar, for all lanes at once, or a vector with each lane's own word. */
  private offsets(access: Node, part: number): Node {
    const { b } = this.state;
    const offsets = b.mul(this.narrow(access.args[0], part), LANES);
    return isVector(offsets.type) ? b.add(offsets, this.state.steps(4)) : offsets;
  }

  load(node: Node): void {
    const { state } = this;
    const { b } = state;
    state.define(node, (part) => {
      const frame = this.frames[part];
      const offsets = this.offsets(node, part);
      if (isVector(offsets.type)) {
        const mask = state.masks?.[part];
        return b.gather(node.type, frame, offsets, node.imm * LANES, Access.Plain, mask);
      }
      const address = b.displaced(frame, offsets);
      return b.load(vectorOf(node.type), address, node.imm * LANES);
    });
  }

  store(node: Node): void {
    const { state } = this;
    const { b } = state;
    const displacement = node.imm * LANES;
    state.eachPart((part) => {
      const frame = this.frames[part];
      const offsets = this.offsets(node, part);
      const value = state.vector(node.args[1], part);
      if (isVector(offsets.type)) {
        return b.scatter(frame, offsets, displacement, value, state.mask(part));
      }
      const address = b.displaced(frame, offsets);
      const mask = state.masks?.[part];
      const merged = mask
        ? b.select(mask, value, b.load(value.type, address, displacement))
        : value;
      b.store(address, displacement, merged);
    });
  }
}
