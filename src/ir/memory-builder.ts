import { NO_NODES, type Node } from './node.ts';
import { Access, type Atomic, Op } from './ops.ts';
import { isVector, scalarOf, Type, vectorOf } from './types.ts';
import { type Operand, ValueBuilder } from './value-builder.ts';

function unsignedValue({ op, type, imm }: Node): number | undefined {
  return op === Op.Const && type === Type.I32 ? imm >>> 0 : undefined;
}

/** Adds addresses, memory and calls. */
export class MemoryBuilder extends ValueBuilder {
  stackSlot(bytes: number): Node {
    return this.func.node(Op.StackSlot, Type.I64, NO_NODES, bytes);
  }

  /** `base + index * stride` in 64 bits. A 32-bit index or stride is unsigned. */
  address(base: Node, index: Operand, stride: Operand = 1): Node {
    const known = typeof index === 'number' ? index : unsignedValue(index);
    if (known !== undefined && typeof stride === 'number') return this.add(base, known * stride);
    const wide = this.widen(index);
    return this.add(base, stride === 1 ? wide : this.mul(wide, this.widen(stride)));
  }

  /** `base + offset` in 64 bits. A 32-bit offset is signed. */
  displaced(base: Node, offset: Node): Node {
    const isKnown = offset.op === Op.Const && offset.type === Type.I32;
    return this.add(base, isKnown ? offset.imm : this.convert(offset, Type.I64));
  }

  private widen(value: Operand): Node {
    return typeof value === 'number' ? this.i64(value) : this.convertU(value, Type.I64);
  }

  load(type: Type, address: Node, offset = 0, access = Access.Plain, mask?: Node): Node {
    return this.emit(Op.Load, type, mask ? [address, this.splat(mask)] : [address], offset, access);
  }

  store(address: Node, offset: number, value: Node, access = Access.Plain, mask?: Node): void {
    const args = mask ? [address, this.splat(value), this.splat(mask)] : [address, value];
    this.emit(Op.Store, Type.Void, args, offset, access);
  }

  loadHalves(element: Type, low: Node, high: Node, offset = 0): Node {
    return this.emit(Op.LoadHalves, vectorOf(element), [low, high], offset);
  }

  storeHalves(low: Node, high: Node, offset: number, value: Node): void {
    this.emit(Op.StoreHalves, Type.Void, [low, high, this.splat(value)], offset);
  }

  /** With scalar offsets and no mask, this is one scalar load. */
  gather(
    element: Type,
    base: Node,
    offsets: Node,
    offset = 0,
    access = Access.Plain,
    mask?: Node,
  ): Node {
    if (!mask && !isVector(offsets.type)) {
      return this.load(scalarOf(element), this.displaced(base, offsets), offset, access);
    }
    const args = [base, this.splat(offsets)];
    if (mask) args.push(this.splat(mask));
    return this.emit(Op.Gather, vectorOf(element), args, offset, access);
  }

  scatter(
    base: Node,
    offsets: Node,
    offset: number,
    value: Node,
    mask: Node,
    access = Access.Plain,
  ): void {
    const args = [base, this.splat(offsets), this.splat(value), this.splat(mask)];
    this.emit(Op.Scatter, Type.Void, args, offset, access);
  }

  atomic(kind: Atomic, address: Node, value: Node): Node {
    return this.emit(Op.Atomic, value.type, [address, value], kind);
  }

  compareExchange(address: Node, expected: Node, value: Node): Node {
    return this.emit(Op.CompareExchange, value.type, [address, expected, value]);
  }

  fence(): void {
    this.emit(Op.Fence, Type.Void, NO_NODES);
  }

  prefetch(address: Node, offset = 0): void {
    this.emit(Op.Prefetch, Type.Void, [address], offset);
  }

  /** Takes the cache line from whichever core has read it, ahead of a store. */
  prefetchForWrite(address: Node, offset = 0): void {
    this.emit(Op.Prefetch, Type.Void, [address], offset, 1);
  }

  /** `result` is Void, I32 or I64. Vectors travel through a stack slot. */
  call(result: Type, target: Node, args: readonly Node[]): Node {
    return this.emit(Op.Call, result, [target, ...args]);
  }
}
