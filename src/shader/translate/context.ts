import type { Label, Variable } from '../../ir/builder.ts';
import { constantValue, Func, type Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { InputName, OutputName } from '../externals.ts';
import type { Binding, ShaderSource } from '../interface.ts';
import { checkLimit } from '../limits.ts';
import type { Instruction } from '../spirv/instruction.ts';
import type { SpirvModule } from '../spirv/module.ts';
import type { Usage } from '../spirv/usage.ts';
import type { FeedbackWord } from '../stage-interface.ts';
import { Definitions } from './definitions.ts';
import { ScopedBuilder } from './scoped-builder.ts';
import { TypeTable } from './type-table.ts';
import type { SpirvType } from './types.ts';
import type { Value } from './value.ts';

/** The state of the translation of one entry point. */
export class Context {
  readonly b: ScopedBuilder;
  readonly types: TypeTable;
  /** Those of the function being inlined. */
  definitions: Definitions;
  workgroupSize: readonly [number, number, number] = [1, 1, 1];
  /** In a fragment shader: whether the invocation is neither a helper nor discarded. */
  alive: Variable | undefined;
  /** Where a discarded invocation goes. */
  end: Label | undefined;
  discards = false;
  sharedBytes = 0;
  zeroesSharedMemory = false;
  privateBytes = 0;
  /** The one being translated. */
  instruction: Instruction | undefined;
  /** Instructions translated so far. */
  steps = 0;
  /** Those of the images, samplers and arrays of buffers named so far. Handles index it. */
  readonly bindings: (Binding & { readonly type: SpirvType })[] = [];
  /** The entry point's default FastMath flags, by the id of a float type. */
  readonly fastMath = new Map<number, number>();
  /** The flags of the other float types. */
  usualFastMath = -1;
  /** The products that an addition may take in. */
  readonly fusable = new Set<Node>();
  /** Gives the value of each output that the code writes, once the entry point has run. */
  readonly outputs = new Map<OutputName, () => Node>();
  /** The outputs that transform feedback captures. Absent without its execution mode. */
  feedback: FeedbackWord[] | undefined;
  private readonly globals = new Map<number, Value>();
  private readonly inputs = new Map<string, Node>();
  private globalDepth = 0;

  constructor(
    readonly source: ShaderSource,
    readonly module: SpirvModule,
    readonly usage: Usage,
    private readonly translateGlobal: (context: Context, instruction: Instruction) => Value,
  ) {
    this.b = new ScopedBuilder(new Func(source.entryPoint, []));
    this.types = new TypeTable(module, (id) => this.integer(id));
    this.definitions = new Definitions(this.b);
  }

  value(id: number): Value {
    const local = this.globalDepth === 0 ? this.definitions.get(id) : undefined;
    return local ?? this.globals.get(id) ?? this.defineGlobal(id);
  }

  /** The value of an integer constant. */
  integer(id: number): number {
    const { type, nodes } = this.value(id);
    const known = type.kind === 'int' ? constantValue(nodes[0]) : undefined;
    if (known === undefined) throw new ShaderError(`%${id} is not an integer constant`);
    return type.width === 32 && !type.signed ? known >>> 0 : known;
  }

  private defineGlobal(id: number): Value {
    const instruction = this.module.globals.get(id);
    if (!instruction) throw new ShaderError(`%${id} is not defined here`);
    try {
      checkLimit('nesting depth', ++this.globalDepth);
      const value = this.b.inPrologue(() => this.translateGlobal(this, instruction));
      this.globalDepth--;
      this.globals.set(id, value);
      this.step();
      return value;
    } catch (error) {
      throw instruction.blame(error);
    }
  }

  /** Counts one instruction against the limits. */
  step(leaves = 0): void {
    checkLimit('instructions after inlining', (this.steps += 1 + (leaves >> 4)));
    checkLimit('scalar operations', this.b.func.nodeCount);
  }

  input(type: Type, name: InputName): Node {
    const key = JSON.stringify(name) + type;
    let node = this.inputs.get(key);
    if (!node) {
      node = this.b.inPrologue(() => this.b.input(type, name));
      this.inputs.set(key, node);
    }
    return node;
  }

  get lane(): Node {
    return this.input(Type.I32, { kind: 'lane' });
  }

  /** Builds what helper invocations must not do. They get zeros for its results. */
  unlessHelper(results: readonly Type[], build: () => readonly Node[] | void): readonly Node[] {
    const { b, alive } = this;
    if (!alive) return build() ?? [];
    const carriers = results.map((type) => b.variable(b.constant(type, 0)));
    b.if(alive.get(), () => build()?.forEach((node, index) => carriers[index].set(node)));
    return carriers.map((carrier) => carrier.get());
  }
}
