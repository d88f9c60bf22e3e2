import { Op } from './ops.ts';
import { Type } from './types.ts';

/** The list that every node without operands, a body or params shares. Never changed. */
export const NO_NODES: Node[] = [];

/**
 * An instruction and the value that it gives. All nodes have this one shape, so that passes stay
 * monomorphic. `Op` says what the fields mean, and calls the operands `a`, `b`, `c` and `d`.
 *
 * Invariants:
 * - Every body ends in a Jump, a Return, a Loop, or a Block that no Jump targets.
 * - A value is visible from its definition to the end of that body, nested bodies included. Values
 *   leave a Block through its params, which are visible after it. A Loop's are visible inside it.
 */
export class Node {
  body: Node[] = NO_NODES;
  params: Node[] = NO_NODES;
  target: Node | null = null;
  data: unknown = null;
  /** Scratch space for the pass that is running. */
  forward: Node | null = null;
  mark = 0;

  constructor(
    /** Unique in its function, and below the function's `nodeCount`. */
    readonly id: number,
    public op: Op,
    public type: Type,
    public args: Node[],
    public imm: number,
    public aux: number,
  ) {}

  /** For a value whose users cannot be found. A Bitcast to its own type costs nothing. */
  becomeCopyOf(value: Node): void {
    this.op = Op.Bitcast;
    this.args = [value];
    this.imm = this.aux = 0;
    this.target = this.data = null;
  }
}

/** A function with up to six I32 or I64 parameters and no result. */
export class Func {
  readonly params: Node[];
  body: Node[] = [];
  nodeCount = 0;

  constructor(
    readonly name: string,
    paramTypes: readonly Type[],
  ) {
    this.params = paramTypes.map((type, index) => this.node(Op.Param, type, NO_NODES, index));
  }

  node(op: Op, type: Type, args: Node[], imm = 0, aux = 0): Node {
    return new Node(this.nodeCount++, op, type, args, imm | 0, aux | 0);
  }
}

const scratch = new DataView(new ArrayBuffer(8));

/** The low word of `value` as a scalar `type`. */
export function lowWord(type: Type, value: number): number {
  if (type < Type.F32) return value | 0;
  if (type === Type.F32) scratch.setFloat32(4, value);
  else scratch.setFloat64(0, value);
  return scratch.getInt32(4);
}

export function highWord(type: Type, value: number): number {
  if (type !== Type.F64) return type === Type.I64 ? Math.floor(value / 2 ** 32) | 0 : 0;
  scratch.setFloat64(0, value);
  return scratch.getInt32(0);
}

/** The value of a constant or of its splat, if the node is one. Integers read as signed. */
export function constantValue(node: Node): number | undefined {
  const scalar = node.op === Op.Splat ? node.args[0] : node;
  if (scalar.op !== Op.Const) return undefined;
  switch (scalar.type) {
    case Type.F32:
      scratch.setInt32(0, scalar.imm);
      return scratch.getFloat32(0);
    case Type.F64:
      scratch.setInt32(0, scalar.aux);
      scratch.setInt32(4, scalar.imm);
      return scratch.getFloat64(0);
    case Type.I64:
      return scalar.aux * 2 ** 32 + (scalar.imm >>> 0);
    default:
      return scalar.imm;
  }
}
