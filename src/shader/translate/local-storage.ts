import type { Variable } from '../../ir/builder.ts';
import { constantValue, type Node } from '../../ir/node.ts';
import { Access, Op } from '../../ir/ops.ts';
import { RegionFlags } from '../../ir/spmd/intrinsics.ts';
import { isWide, Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { checkLimit } from '../limits.ts';
import type { Context } from './context.ts';
import { splitWords } from './scalars.ts';
import type { ScopedBuilder } from './scoped-builder.ts';
import type { SpirvType } from './types.ts';

/** What adds to a leaf's number as the shader runs, and the values that it can have. */
export interface Displacement {
  readonly node: Node;
  readonly choices: readonly number[];
  /** The index into the storage's `vertexArray`, unless it is a constant within the leaf's number. */
  readonly vertex?: Node;
}

/** Holds the leaves of a variable that belongs to one invocation. */
export interface LocalStorage {
  /** Whether a displacement must list its choices. */
  readonly selects: boolean;
  /** The variable's type, if its outermost index chooses a vertex. */
  readonly vertexArray?: SpirvType;
  load(leaf: number, by: Displacement, type: Type): Node;
  store(leaf: number, by: Displacement, value: Node): void;
}

/** Reads every leaf that a displacement can lead to, and selects among them. */
export function choose(b: ScopedBuilder, by: Displacement, read: (choice: number) => Node): Node {
  let result = read(by.choices[0]);
  for (let i = 1; i < by.choices.length; i++) {
    result = b.select(b.eq(by.node, by.choices[i]), read(by.choices[i]), result);
  }
  return result;
}

/** A variable of the IR for each leaf. */
export class Registers implements LocalStorage {
  readonly selects = true;
  protected readonly variables: readonly Variable[];

  constructor(
    private readonly b: ScopedBuilder,
    type: SpirvType,
  ) {
    this.variables = type.leaves.map((leaf) => b.variable(b.constant(leaf, 0)));
  }

  load(leaf: number, by: Displacement): Node {
    if (by.choices.length === 1) return this.variables[leaf + by.choices[0]].get();
    return choose(this.b, by, (choice) => this.variables[leaf + choice].get());
  }

  store(leaf: number, { node, choices }: Displacement, value: Node): void {
    const { b } = this;
    if (choices.length === 1) return this.variables[leaf + choices[0]].set(value);
    for (const choice of choices) {
      const variable = this.variables[leaf + choice];
      variable.set(b.select(b.eq(node, choice), value, variable.get()));
    }
  }
}

/** A stack slot with a cell for each leaf. */
export class StackCells implements LocalStorage {
  readonly selects = false;
  private readonly b: ScopedBuilder;
  private readonly cellBytes: number;
  private readonly slot: Node;

  constructor(context: Context, type: SpirvType) {
    this.b = context.b;
    this.cellBytes = type.hasWideLeaves ? 8 : 4;
    const bytes = type.leafCount * this.cellBytes;
    checkLimit('private bytes of an invocation', (context.privateBytes += bytes));
    this.slot = this.b.stackSlot(bytes);
  }

  private address({ node }: Displacement): Node {
    const { b } = this;
    return constantValue(node) === 0
      ? this.slot
      : b.address(this.slot, b.mul(node, this.cellBytes));
  }

  load(leaf: number, by: Displacement, type: Type): Node {
    const { b } = this;
    const address = this.address(by);
    const word = (index: number, as = Type.I32): Node =>
      b.load(as, address, leaf * this.cellBytes + index * 4);
    if (isWide(type)) return b.bitcast(b.join(word(0), word(1)), type);
    return type === Type.Bool ? b.ne(word(0), 0) : word(0, type);
  }

  store(leaf: number, by: Displacement, value: Node): void {
    const { b } = this;
    const address = this.address(by);
    const words = value.type === Type.Bool ? [b.select(value, 1, 0)] : splitWords(b, value);
    words.forEach((word, index) => b.store(address, leaf * this.cellBytes + index * 4, word));
  }
}

/** For a variable that only ever holds one constant: one copy serves all invocations. */
export class ConstantTable implements LocalStorage {
  readonly selects = false;
  private address: Node | undefined;

  constructor(
    private readonly context: Context,
    private readonly leaves: readonly Node[],
  ) {}

  static canHold(leaves: readonly Node[]): boolean {
    return leaves.every(({ op, type }) => op === Op.Const && type !== Type.Bool && !isWide(type));
  }

  load(leaf: number, { node }: Displacement, type: Type): Node {
    const { b } = this.context;
    if (constantValue(node) === 0) return this.leaves[leaf];
    const words = (): number[] => this.leaves.map((constant) => constant.imm);
    this.address ??= this.context.input(Type.I64, { kind: 'table', words: words() });
    const offset = b.add(b.shl(node, 2), leaf * 4);
    const flags = Access.ReadOnly | RegionFlags.ThreadLocal;
    return b.loadRegion(type, [this.address, offset, b.i32(this.leaves.length * 4)], flags);
  }

  /** The one store that there can be writes what the table holds. */
  store(): void {}
}

/** For variables that cannot be written. */
export abstract class ReadOnlyStorage implements LocalStorage {
  readonly selects = true;

  abstract load(leaf: number, by: Displacement, type: Type): Node;

  store(): void {
    throw new ShaderError('an input cannot be written');
  }
}
