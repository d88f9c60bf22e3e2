import type { Builder, Label, Variable } from '../../../src/ir/builder.ts';
import type { Node } from '../../../src/ir/node.ts';
import { Access, Atomic, Op } from '../../../src/ir/ops.ts';
import { elementBytes, isVector, LANES, scalarOf, Type } from '../../../src/ir/types.ts';
import {
  emitOperation,
  randomBytes,
  randomConstant,
  SIGNATURES,
  TYPES,
  withoutNaN,
} from './operations.ts';
import type { Random } from '../../support/random.ts';

/** Memory is a read-only region for each type, then a region that is read and written, then outputs. */
export const REGION_BYTES = 1024;
const SCRATCH = (Math.max(...TYPES) + 1) * REGION_BYTES;
const OUTPUTS = SCRATCH + 2 * REGION_BYTES;
const MEMORY_BYTES = 1 << 17;
const CELL_BYTES = 64;
const SLOT_BYTES = 256;

const NUMBERS = TYPES.filter((type) => scalarOf(type) !== Type.Bool);
const USUAL_TYPES = [
  Type.I32,
  Type.I32,
  Type.I64,
  Type.VF32,
  Type.VF32,
  Type.VI32,
  Type.Mask,
  Type.F32,
];
const USUAL_SIGNATURES = SIGNATURES.filter(
  ({ op, type }) =>
    USUAL_TYPES.includes(type) &&
    [Op.Add, Op.Sub, Op.Mul, Op.Fma, Op.Neg, Op.Xor, Op.Shl, Op.Select].includes(op),
);

export function randomMemory(random: Random) {
  const memory = new Uint8Array(MEMORY_BYTES);
  for (const type of TYPES) {
    for (let offset = 0; offset < REGION_BYTES; offset += elementBytes(type)) {
      memory.set(randomBytes(random, type), type * REGION_BYTES + offset);
    }
  }
  memory.copyWithin(SCRATCH, Type.I32 * REGION_BYTES, (Type.I32 + 2) * REGION_BYTES);
  return memory;
}

export interface Style {
  statements: number;
  variables: number;
  /** The chance that a statement has a body. */
  nesting: number;
  calls: number;
}

/** Builds a program that ends, stays within its memory, and writes out much of what it computes. */
export class RandomProgram {
  private values: Node[];
  private readonly variables: Variable[] = [];
  private readonly labels: Label[] = [];
  private readonly memory: Node;
  private readonly callee: Node;
  private readonly slot: Node;
  private outputs = 0;
  private loopDepth = 0;

  constructor(
    private readonly b: Builder,
    [memory, callee, count]: Node[],
    private readonly random: Random,
  ) {
    this.memory = memory;
    this.callee = callee;
    this.values = [count];
    this.slot = b.stackSlot(SLOT_BYTES);
  }

  input(type: Type) {
    const offset = type * REGION_BYTES + this.random.below(64) * 8;
    const access = this.random.pick([Access.Plain, Access.ReadOnly, Access.Constant]);
    return this.b.load(type, this.memory, offset, access);
  }

  output(value: Node) {
    const offset = OUTPUTS + ((this.outputs++ * CELL_BYTES) % (MEMORY_BYTES - OUTPUTS));
    this.b.store(this.memory, offset, withoutNaN(this.b, value));
  }

  private value(type: Type): Node {
    const { b, random } = this;
    const known = this.values.filter((value) => value.type === type);
    const variables = this.variables.filter((variable) => variable.node.type === type);
    if (random.chance(0.12)) return randomConstant(b, random, type);
    if (variables.length > 0 && random.chance(0.25)) return random.pick(variables).get();
    if (isVector(type) && random.chance(0.08)) return b.splat(this.value(scalarOf(type)));
    if (known.length === 0 || random.chance(0.1)) return this.input(type);
    return random.chance(0.5) ? known.at(-1)! : random.pick(known);
  }

  private compute(signatures = this.random.chance(0.5) ? USUAL_SIGNATURES : SIGNATURES) {
    const signature = this.random.pick(signatures);
    const operands = signature.operands.map((type) => this.value(type));
    return emitOperation(this.b, this.random, signature, operands);
  }

  private condition() {
    if (this.random.chance(0.3)) return this.value(Type.Bool);
    return this.compute(SIGNATURES.filter(({ type }) => type === Type.Bool));
  }

  private address() {
    const { b, random } = this;
    const index = random.chance(0.5) ? b.i32(random.below(4)) : b.and(this.value(Type.I32), 3);
    const base = random.chance(0.3) ? this.slot : b.add(this.memory, SCRATCH);
    return b.address(base, index, random.pick([1, 4, 8, 24]));
  }

  /** One access of any kind to the writable memory. */
  access() {
    const { b, random } = this;
    const type = random.pick(NUMBERS);
    const narrowing = scalarOf(type) === Type.I32 ? random.below(3) : 0;
    const access = narrowing | (random.chance(0.1) ? Access.Volatile : 0);
    const offset = random.below(4) * 4;
    const mask = isVector(type) && random.chance(0.4) ? this.value(Type.Mask) : undefined;
    const data = (of: Type) => withoutNaN(b, this.value(of));
    const offsets = () => {
      const small = b.and(this.value(random.pick([Type.VI32, Type.VI64])), 15);
      return random.chance(0.5) ? b.shl(small, random.below(3)) : b.sub(small, 16);
    };
    const middle = () => b.add(this.address(), 16);
    const word = random.pick([Type.I32, Type.I64]);
    const cell = () => b.add(this.memory, SCRATCH + random.below(8) * 8);
    const actions = [
      () => b.load(type, this.address(), offset, access, mask),
      () => b.load(type, this.address(), offset, access, mask),
      () => b.store(this.address(), offset, data(type), access, mask),
      () => b.store(this.address(), offset, data(type), access, mask),
      () => b.gather(type, middle(), offsets(), offset, access, mask),
      () => b.scatter(middle(), offsets(), offset, data(type), this.value(Type.Mask), access),
      () => b.loadHalves(Type.I32, this.address(), this.address(), offset),
      () => b.storeHalves(this.address(), this.address(), offset, data(Type.VF32)),
      () => b.atomic(random.below(Atomic.Exchange + 1), cell(), this.value(word)),
      () => b.compareExchange(cell(), b.load(word, cell()), this.value(word)),
      () => b.store(this.memory, SCRATCH + 32, data(Type.VI32), Access.Streaming),
      () => (random.chance(0.5) ? b.fence() : b.prefetch(this.value(Type.I64), offset)),
    ];
    return random.pick<() => Node | void>(actions)();
  }

  private call() {
    const { b, random } = this;
    const args = Array.from({ length: 6 }, () => this.value(random.pick([Type.I32, Type.I64])));
    return b.call(random.pick([Type.I32, Type.I64]), this.callee, args);
  }

  private nested(style: Style, ...labels: Label[]) {
    const outer = { values: [...this.values], variables: this.variables.length };
    this.labels.push(...labels);
    this.statements({ ...style, statements: 1 + this.random.below(style.statements >> 1) });
    if (this.labels.length > 0 && this.random.chance(0.1))
      this.b.jump(this.random.pick(this.labels));
    this.labels.length -= labels.length;
    this.variables.length = outer.variables;
    this.values = outer.values;
  }

  private loop(style: Style) {
    const { b, random } = this;
    const trips = random.chance(0.5) ? b.i32(random.below(4)) : b.and(this.value(Type.I32), 3);
    this.loopDepth++;
    if (random.chance(0.5)) {
      b.for(0, trips, 1, (index, exit) => {
        const outer = this.values;
        this.values = [...outer, index];
        this.nested(style, exit);
        this.values = outer;
      });
    } else {
      const left = b.variable(trips);
      b.loop((exit, repeat) => {
        const testsFirst = random.chance(0.5);
        left.add(-1);
        if (testsFirst) b.jumpIf(b.lt(left.get(), 0), exit);
        this.nested(style, ...(testsFirst ? [exit, repeat] : [exit]));
        if (!testsFirst) b.jumpIf(b.lt(left.get(), 0), exit);
      });
    }
    this.loopDepth--;
  }

  private control(style: Style) {
    const { b, random } = this;
    const body = () => this.nested(style);
    const kind = random.below(8);
    if (kind < 3 && this.loopDepth < 3) this.loop(style);
    else if (kind === 3) b.block((exit) => this.nested(style, exit));
    else if (kind === 4) b.rarely(this.condition(), body, random.chance(0.5) ? body : undefined);
    else b.if(this.condition(), body, random.chance(0.5) ? body : undefined);
  }

  private statement(style: Style): Node | void {
    const { b, random, variables, labels } = this;
    if (style.statements > 1 && random.chance(style.nesting)) return this.control(style);
    if (random.chance(style.calls)) return this.call();
    if (labels.length > 0 && random.chance(0.04))
      return b.jumpIf(this.condition(), random.pick(labels));
    if (random.chance(0.1)) return this.access();
    if (random.chance(0.08)) return this.output(random.pick(this.values));
    if (random.chance(0.02)) return void variables.push(b.variable(this.value(random.pick(TYPES))));
    if (variables.length === 0 || random.chance(0.7)) return this.compute();
    const variable = random.pick(variables);
    variable.set(this.value(variable.node.type));
  }

  private statements(style: Style) {
    for (let i = 0; i < style.statements; i++) {
      const value = this.statement(style);
      if (value) this.values.push(value);
    }
    this.output(this.values.at(-1)!);
  }

  build(style: Style) {
    const { b, random } = this;
    for (let offset = 0; offset < SLOT_BYTES; offset += 4 * LANES)
      b.store(this.slot, offset, this.input(Type.VI32));
    for (let i = 0; i < style.variables; i++) {
      this.variables.push(
        b.variable(this.value(random.pick(random.chance(0.8) ? USUAL_TYPES : TYPES))),
      );
    }
    this.statements(style);
    for (const variable of this.variables) this.output(variable.get());
    for (const value of this.values) if (random.chance(0.4)) this.output(value);
  }
}
