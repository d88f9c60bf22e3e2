import { constantValue, type Node } from '../../ir/node.ts';
import { ShaderError } from '../error.ts';
import { Decoration, FastMath, StorageClass } from '../spirv/enums.ts';
import type { Instruction } from '../spirv/instruction.ts';
import type { Spv } from '../spirv/opcodes.ts';
import type { Context } from './context.ts';
import { narrow, signExtend } from './scalars.ts';
import type { ScopedBuilder } from './scoped-builder.ts';
import type { SpirvType } from './types.ts';
import type { Value } from './value.ts';

/** An instruction's operands, counted from the first that is not its result or its result's type. */
export class Operands {
  readonly b: ScopedBuilder;
  readonly count: number;

  constructor(
    readonly context: Context,
    readonly instruction: Instruction,
    private readonly first: number,
  ) {
    this.b = context.b;
    this.count = instruction.count - first;
  }

  word(index: number): number {
    return this.instruction.word(this.first + index);
  }

  wordsFrom(index: number): number[] {
    return this.instruction.wordsFrom(this.first + index);
  }

  value(index: number): Value {
    return this.context.value(this.word(index));
  }

  nodes(index: number): readonly Node[] {
    return dataOf(this.value(index));
  }

  /** An operand that is one scalar. */
  node(index: number): Node {
    const nodes = this.nodes(index);
    if (nodes.length !== 1) throw new ShaderError(`%${this.word(index)} is not a scalar`);
    return nodes[0];
  }

  /** With narrow integers sign-extended. */
  signedNodes(index: number): readonly Node[] {
    const { type, nodes } = this.value(index);
    const { kind, width } = type.scalar;
    return kind === 'int' && width < 32 ? nodes.map((n) => signExtend(this.b, width, n)) : nodes;
  }

  /** An integer of any width, as a signed I32. */
  index(index: number): Node {
    if (this.value(index).type.kind !== 'int') throw new ShaderError('an index is not an integer');
    return this.b.toInt(this.signedNodes(index)[0]);
  }

  constant(index: number): number {
    const known = constantValue(this.node(index));
    if (known === undefined) throw new ShaderError(`%${this.word(index)} is not a constant`);
    return known;
  }
}

export type ScalarFunction = (b: ScopedBuilder, x: Node, y: Node, z: Node, w: Node) => Node;

/** An instruction with a result. */
export class Operation extends Operands {
  readonly type: SpirvType;
  readonly id: number;

  constructor(context: Context, instruction: Instruction, first = 2) {
    super(context, instruction, first);
    this.type = context.types.get(instruction.word(0));
    this.id = instruction.word(1);
  }

  decoration(decoration: Decoration): number | undefined {
    return this.context.module.decorations.of(this.id).get(decoration);
  }

  /** Whether a multiplication and an addition may round once between them. */
  get contracts(): boolean {
    return (
      this.decoration(Decoration.NoContraction) === undefined && this.allows(FastMath.AllowContract)
    );
  }

  allows(liberty: FastMath): boolean {
    const { fastMath, usualFastMath } = this.context;
    const usual = fastMath.get(this.type.scalar.id) ?? usualFastMath;
    return ((this.decoration(Decoration.FPFastMathMode) ?? usual) & liberty) !== 0;
  }

  narrow(nodes: readonly Node[]): Node[] {
    const { scalar } = this.type;
    return nodes.map((node) => narrow(this.b, scalar, node));
  }

  /** Applies `f` to each component. A scalar operand goes with all of them. */
  map(f: ScalarFunction, signed = false): Node[] {
    const operand = (index: number): readonly Node[] =>
      signed ? this.signedNodes(index) : this.nodes(index);
    const xs = operand(0);
    const ys = this.count > 1 ? operand(1) : xs;
    const zs = this.count > 2 ? operand(2) : xs;
    const ws = this.count > 3 ? operand(3) : xs;
    const at = (nodes: readonly Node[], i: number): Node => nodes[nodes.length > 1 ? i : 0];
    return this.type.leaves.map((_, i) => f(this.b, at(xs, i), at(ys, i), at(zs, i), at(ws, i)));
  }

  /** Checks what a handler gave against the result's type. */
  resultFrom(result: readonly Node[] | Value): Value {
    if ('nodes' in result) return result;
    const { leaves } = this.type;
    if (result.length !== leaves.length || !leaves.every((leaf, i) => result[i]?.type === leaf)) {
      throw new ShaderError("the operands do not fit the result's type");
    }
    return { type: this.type, nodes: result };
  }
}

/** The leaves of a value, which if it is a pointer must be one that can be chosen as the shader runs. */
export function dataOf({ type, nodes, place }: Value): readonly Node[] {
  if (place && place.kind !== 'region' && type.storage !== StorageClass.StorageBuffer) {
    throw new ShaderError('only a pointer into a buffer or workgroup memory can be variable');
  }
  return nodes;
}

export type Handler = (op: Operation) => readonly Node[] | Value;
export type Handlers<Code extends number = Spv> = Partial<Record<Code, Handler>>;
export type EffectHandlers = Partial<Record<Spv, (op: Operands) => void>>;

/** For an operation that works on each component, and whose result may need narrowing. */
export function each(f: ScalarFunction): Handler {
  return (op) => op.narrow(op.map(f));
}

/** As `each`, with narrow operands sign-extended. */
export function eachSigned(f: ScalarFunction): Handler {
  return (op) => op.narrow(op.map(f, true));
}

/** As `each`, where the result always fits its type. */
export function eachExact(f: ScalarFunction): Handler {
  return (op) => op.map(f);
}
