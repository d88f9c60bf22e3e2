import type { Func, Node } from '../../ir/node.ts';
import { Access, Op } from '../../ir/ops.ts';
import { narrowBytes } from '../../ir/traits.ts';
import { isFloat, isVector, isWide, LANES, Type } from '../../ir/types.ts';
import { type Form, Shape, Trait } from '../form.ts';
import { Address, Frame, Instruction, Origin, Value } from '../machine.ts';

/** What can be an instruction's r/m operand. */
export type Source = Value | Address;

/**
 * Which register of a value is meant. A 64-bit vector takes two: lanes 0, 1, 4 and 5 are in part 0
 * and the rest in part 1, so that going to and from 32-bit vectors never crosses a 128-bit half.
 */
export type Part = number;

/** Scalar floats live in vector registers with every lane alike, so their splat costs nothing. */
export function isInVectorRegister(type: Type): boolean {
  return type >= Type.F32;
}

export function partsOf(type: Type): number {
  return type === Type.VI64 || type === Type.VF64 ? 2 : 1;
}

export function sized(form: Form, type: Type): Form {
  return isWide(type) ? form.wide : form;
}

/** Whether the node's register is simply its operand's. An I32 always has its upper half clear. */
function isAlias({ op, type, args }: Node): boolean {
  if (op === Op.Splat) return isFloat(type);
  if (op === Op.Bitcast) return isInVectorRegister(type) === isInVectorRegister(args[0].type);
  return op === Op.ConvertU && type === Type.I64 && args[0].type === Type.I32;
}

/** The value of a scalar integer constant, if it fits a sign-extended 32-bit immediate. */
export function immediateOf(node: Node): number | undefined {
  if (node.op !== Op.Const) return undefined;
  return node.type !== Type.I64 || node.aux === node.imm >> 31 ? node.imm : undefined;
}

/**
 * The state of instruction selection. Nodes are visited last to first, and one is selected only if a
 * user asked for its register; users that fold it into themselves do not ask.
 */
export abstract class Selection {
  readonly pool: number[] = [];
  readonly frame: Frame;
  /** The instructions of the current node, in order. */
  protected readonly pending: Instruction[] = [];
  protected current!: Node;
  /** By id: the loop that a node is in, and a count of the writes and branches before it. */
  protected readonly loopOf: Int32Array;
  protected readonly epochOf: Int32Array;
  /** By twice the id, plus the part. */
  protected readonly values: (Value | undefined)[];
  private readonly constants = new Map<number | string, Value>();

  constructor(func: Func) {
    this.frame = new Frame(func.name);
    this.loopOf = new Int32Array(func.nodeCount);
    this.epochOf = new Int32Array(func.nodeCount);
    this.values = new Array(func.nodeCount * 2);
  }

  /** Emits the instructions for one part of a node, here. */
  abstract compute(node: Node, part: Part): Value;

  abstract addressOf(base: Node, offset: number): Address;

  /** Whether folding the node in here would run it no more often, nor keep its operands for long. */
  isNear(node: Node): boolean {
    return this.loopOf[node.id] === this.loopOf[this.current.id];
  }

  /** Whether the node is a Load that could just as well happen here. */
  isMovableLoad(node: Node): boolean {
    if (node.op !== Op.Load || node.args.length > 1 || node.aux & Access.Volatile) return false;
    if (node.aux & Access.ReadOnly) return this.isNear(node);
    return this.epochOf[node.id] === this.epochOf[this.current.id];
  }

  /** The register that holds a node's value. */
  register(node: Node, part: Part): Value {
    let source = node;
    while (isAlias(source)) source = source.args[0];
    const index = source.id * 2 + (part !== 0 && partsOf(source.type) === 2 ? 1 : 0);
    return (this.values[index] ??= this.createValue(source));
  }

  /** As `register`, but a load that nothing else uses happens only now. */
  use(node: Node, part: Part = 0): Value {
    const known = this.values[node.id * 2];
    if (known !== undefined && part === 0) return known;
    let source = node;
    while (source.mark === 1 && isAlias(source)) source = source.args[0];
    const sinks = source.mark === 1 && partsOf(source.type) === 1 && this.isSinkable(source);
    return sinks ? this.compute(source, 0) : this.register(source, part);
  }

  /** Only loads into vector registers, which no address needs, so this never recurses. */
  private isSinkable(node: Node): boolean {
    const load = node.op === Op.Splat && node.args[0].mark === 1 ? node.args[0] : node;
    if (!this.isMovableLoad(load)) return false;
    return isInVectorRegister(node.type);
  }

  /** As `use`, but a whole load that nothing else uses becomes a memory operand. */
  source(node: Node, part: Part = 0): Source {
    let load = node;
    while (load.op === Op.Bitcast && load.mark === 1 && isVector(load.type)) load = load.args[0];
    if (load.mark !== 1 || !this.isMovableLoad(load) || narrowBytes(load.aux) !== 0) {
      return this.use(node, part);
    }
    const fillsRegister = isVector(load.type) ? !isWide(load.type) : !isFloat(load.type);
    return fillsRegister ? this.addressOf(load.args[0], load.imm) : this.use(node, part);
  }

  private createValue(node: Node): Value {
    const scalar = node.op === Op.Splat ? node.args[0] : node;
    if (scalar.op === Op.Const) {
      if (!isInVectorRegister(node.type)) return this.immediate(scalar.imm, scalar.aux);
      if (scalar.type === Type.Bool) return this.splatConstant(scalar.imm === 0 ? 0 : -1);
      return this.splatConstant(scalar.imm, isWide(scalar.type) ? scalar.aux : scalar.imm);
    }
    if (node.op === Op.Lanes) return this.vectorConstant(node.data as number[]);
    if (node.op !== Op.StackSlot) return new Value(isInVectorRegister(node.type), Origin.Computed);
    const address = new Value(false, Origin.FrameAddress);
    address.low = this.frame.reserve(node.imm);
    return address;
  }

  immediate(low: number, high = 0): Value {
    const value = new Value(false, Origin.Immediate);
    value.low = low;
    value.high = high;
    return value;
  }

  /** A vector whose words are `even` and `odd` by turns. */
  splatConstant(even: number, odd = even): Value {
    const known = even === odd ? this.constants.get(even) : undefined;
    if (known !== undefined) return known;
    const words = [even, odd, even, odd, even, odd, even, odd];
    if (even !== odd) return this.vectorConstant(words);
    return this.addConstant(
      even,
      words,
      even === 0 ? Origin.Zeros : even === -1 ? Origin.Ones : Origin.Pool,
    );
  }

  vectorConstant(words: readonly number[]): Value {
    const key = words.join();
    return this.constants.get(key) ?? this.addConstant(key, words, Origin.Pool);
  }

  private addConstant(key: number | string, words: readonly number[], origin: Origin): Value {
    const value = new Value(true, origin);
    value.low = this.pool.length * 4;
    for (let lane = 0; lane < LANES; lane++) this.pool.push(words[lane]);
    this.constants.set(key, value);
    return value;
  }

  /** Emits an instruction, with a new result if its form has one. */
  add(form: Form, a: Value | null, b: Source | null, imm = 0): Instruction {
    const hasResult = form.shape !== Shape.NoResult && form.shape < Shape.Copy;
    const result = hasResult
      ? new Value((form.traits & Trait.VectorResult) !== 0, Origin.Computed)
      : null;
    const instruction = new Instruction(form, result, a, null, imm);
    if (b instanceof Address) instruction.address = b;
    else instruction.b = b;
    this.pending.push(instruction);
    return instruction;
  }

  op(form: Form, a: Value | null, b: Source | null, imm = 0): Value {
    return this.add(form, a, b, imm).result!;
  }

  /** Emits `a op b`, with a load folded in from either side if the form allows. */
  binary(form: Form, a: Node, b: Node, part: Part = 0, imm = 0): Value {
    if (form.traits & Trait.Commutative && a.op === Op.Load && b.op !== Op.Load) {
      return this.op(form, this.use(b, part), this.source(a, part), imm);
    }
    return this.op(form, this.use(a, part), this.source(b, part), imm);
  }
}
