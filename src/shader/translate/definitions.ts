import { Variable } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import type { Position, ScopedBuilder } from './scoped-builder.ts';
import type { Value } from './value.ts';

interface Definition {
  readonly value: Value;
  readonly position: Position;
  /** A block that two paths reach without a merge is translated twice. */
  readonly earlier: Definition | undefined;
  carriers?: readonly Variable[];
}

/**
 * The results of one inlined call. SPIR-V lets a result be used wherever it dominates, but the IR
 * only inside its body, so one that is used further out is carried there in variables.
 */
export class Definitions {
  private readonly definitions = new Map<number, Definition>();
  private readonly start: Position;

  constructor(private readonly b: ScopedBuilder) {
    this.start = b.position();
  }

  set(id: number, value: Value): void {
    const earlier = this.definitions.get(id);
    this.definitions.set(id, { value, position: this.b.position(), earlier, carriers: undefined });
  }

  get(id: number): Value | undefined {
    const definition = this.definitions.get(id);
    if (!definition || definition.position.scope.open) return definition?.value;
    const { value } = definition;
    const carriers = (definition.carriers ??= value.nodes.map((node, leaf) =>
      this.carry(definition, node.type, leaf),
    ));
    return { ...value, nodes: carriers.map((carrier) => carrier.get()) };
  }

  private carry(latest: Definition, type: Type, leaf: number): Variable {
    const { b } = this;
    const variable = b.func.node(Op.Variable, type, [b.constant(type, 0)]);
    b.insertAt(this.start, variable);
    for (let from: Definition | undefined = latest; from; from = from.earlier) {
      const set: Node = b.func.node(Op.Set, Type.Void, [from.value.nodes[leaf]]);
      set.target = variable;
      b.insertAt(from.position, set);
    }
    return new Variable(b, variable);
  }
}
