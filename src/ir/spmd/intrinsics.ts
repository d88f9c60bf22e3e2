import { Builder } from '../builder.ts';
import { NO_NODES, type Node } from '../node.ts';
import { Access, type Atomic, Op } from '../ops.ts';
import { elementBytes, LANES, Type } from '../types.ts';

/**
 * What the scalar code of one invocation can do besides arithmetic: the `imm` of its intrinsics.
 * Its plain loads and stores only ever touch its own stack slots, a 32-bit word at a time.
 */
export enum Spmd {
  /** A value from the environment, which `data` names. Only at the top of the function. */
  Input,
  /** Hands `a` to the environment under the name `data`. Reached once at most. */
  Output,
  /** An operation that the environment builds; `data` is an External. */
  External,
  /** The three accesses take a Region as `a`, `b` and `c`; `aux` is an Access with RegionFlags. */
  Load,
  Store,
  /** Applies `data`, an AtomicKind, with operand `d` and perhaps a comparator. */
  Atomic,
  /** An I32 with a bit for each active lane in which `a` is true. */
  Ballot,
  /** `a` as lane `data[i]` has it, active or not. */
  Swizzle,
  /** `a` as lane `b % LANES` has it, active or not. */
  ReadLane,
  /** `a` in the active lanes and `b` in the others, for a Swizzle to read. */
  WhereActive,
  /** Waits for the rest of the workgroup. It stays in the vector code, for `runStrands`. */
  Barrier,
}

/** Joins the Access flags of a Region's loads and stores. */
export enum RegionFlags {
  /** Past the region's size, a read gives zero and a write is dropped. */
  Checked = 256,
  /** No other thread reaches the region, so atomics need no lock. */
  ThreadLocal = 512,
  /** Checked where the lanes' addresses differ. */
  CheckedIfVarying = 1024,
  /** An atomic that orders no other access. */
  Relaxed = 2048,
  /** An atomic addition that goes through the environment's PendingAdds. */
  Deferred = 4096,
}

export const ACCESS_FLAGS = 255;

/** The atomics on floats take floats, and all others integers. */
export type FloatAtomic = 'addFloat' | 'minFloat' | 'maxFloat';
export type AtomicKind = Atomic | 'compareExchange' | FloatAtomic;

/** A place in memory that invocations share: an I64 base, a signed I32 offset and an I32 size. */
export type Region = readonly [base: Node, offset: Node, size: Node];

export interface External {
  readonly results: readonly Type[];
  /** Whether equal operands give equal results, so that uniform ones give uniform ones. */
  readonly keepsUniformity: boolean;
  readonly hasEffects: boolean;
  /** Roughly the nodes that it becomes, if they are many. Unrolling counts them. */
  readonly size?: number;
}

export function isIntrinsic(node: Node, kind?: Spmd): boolean {
  if (node.op !== Op.Intrinsic && node.op !== Op.RemovableIntrinsic) return false;
  return kind === undefined || node.imm === kind;
}

/** The bytes that an access of `type` takes in memory. */
export function accessBytes(type: Type, flags: number): number {
  if (flags & Access.Byte) return 1;
  return flags & Access.Short ? 2 : elementBytes(type);
}

/** Builds the code of one invocation. */
export class InvocationBuilder extends Builder {
  input(type: Type, name: unknown): Node {
    return this.emit(Op.RemovableIntrinsic, type, NO_NODES, Spmd.Input, 0, name);
  }

  output(name: unknown, value: Node): void {
    this.emit(Op.Intrinsic, Type.Void, [value], Spmd.Output, 0, name);
  }

  external(external: External, args: Node[]): Node[] {
    const op = external.hasEffects ? Op.Intrinsic : Op.RemovableIntrinsic;
    const call = this.emit(op, Type.Void, args, Spmd.External, 0, external);
    return external.results.map((type, index) => this.emit(Op.Result, type, [call], index));
  }

  loadRegion(type: Type, region: Region, flags: number): Node {
    const op = flags & Access.Volatile ? Op.Intrinsic : Op.RemovableIntrinsic;
    return this.emit(op, type, [...region], Spmd.Load, flags);
  }

  storeRegion(region: Region, value: Node, flags: number): void {
    this.emit(Op.Intrinsic, Type.Void, [...region, value], Spmd.Store, flags);
  }

  updateRegion(kind: AtomicKind, region: Region, operands: Node[], flags: number): Node {
    const args = [...region, ...operands];
    return this.emit(Op.Intrinsic, operands[0].type, args, Spmd.Atomic, flags, kind);
  }

  ballot(condition: Node): Node {
    return this.emit(
      Op.RemovableIntrinsic,
      Type.I32,
      [this.coerce(condition, Type.Bool)],
      Spmd.Ballot,
    );
  }

  swizzleLanes(value: Node, sourceOf: (lane: number) => number): Node {
    const pattern = Array.from({ length: LANES }, (_, lane) => sourceOf(lane));
    return this.byWords(value, (word) =>
      this.emit(Op.RemovableIntrinsic, word.type, [word], Spmd.Swizzle, 0, pattern),
    );
  }

  readLane(value: Node, lane: Node): Node {
    return this.byWords(value, (word) =>
      this.emit(Op.RemovableIntrinsic, word.type, [word, lane], Spmd.ReadLane),
    );
  }

  whereActive(value: Node, otherwise: Node): Node {
    return this.emit(Op.RemovableIntrinsic, value.type, [value, otherwise], Spmd.WhereActive);
  }

  barrier(): void {
    this.emit(Op.Intrinsic, Type.Void, NO_NODES, Spmd.Barrier);
  }

  /** Only 32-bit values move between lanes. */
  private byWords(value: Node, move: (word: Node) => Node): Node {
    if (elementBytes(value.type) === 4) return move(value);
    const bits = this.asInt(value);
    return this.bitcast(this.join(move(this.toInt(bits)), move(this.highWord(bits))), value.type);
  }
}
