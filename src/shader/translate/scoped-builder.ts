import type { Label } from '../../ir/builder.ts';
import { NO_NODES, type Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { foldConstants } from '../../ir/passes/fold.ts';
import { isWellTyped } from '../../ir/signatures.ts';
import { InvocationBuilder } from '../../ir/spmd/intrinsics.ts';
import { isLaneWise } from '../../ir/traits.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { checkLimit } from '../limits.ts';

/** A point in the code built so far. */
export interface Position {
  readonly scope: { open: boolean };
  readonly body: Node[];
  readonly index: number;
}

/** The combinations of an operation and its types that have been found valid. */
const wellTyped = new Set<number>();

function checkTypes(node: Node): void {
  let key = node.op * 8 + node.type;
  for (let i = 0; i < node.args.length; i++) key = key * 8 + node.args[i].type;
  key = key * 4 + node.args.length;
  if (wellTyped.has(key)) return;
  if (!isWellTyped(node)) throw new ShaderError('an operand has the wrong type');
  wellTyped.add(key);
}

/** A builder that folds constants, knows which bodies have ended, and can add to earlier code. */
export class ScopedBuilder extends InvocationBuilder {
  private scope = { open: true };
  private depth = 0;
  private readonly prologue: Node[] = [];
  private readonly deferred: (() => void)[] = [];
  private readonly insertions = new Map<Node[], [index: number, node: Node][]>();

  override emit(op: Op, type: Type, args: Node[], imm = 0, aux = 0, data: unknown = null): Node {
    const node = this.func.node(op, type, args, imm, aux);
    node.data = data;
    if (isLaneWise(op)) checkTypes(node);
    const foldable = isLaneWise(op) && args[0].op === Op.Const;
    const folded = foldable ? foldConstants(this, node) : undefined;
    if (!folded) this.body.push(node);
    return folded ?? node;
  }

  position(): Position {
    return { scope: this.scope, body: this.body, index: this.body.length };
  }

  /** Builds at the start of the function, where everything can see the result. */
  inPrologue<T>(build: () => T): T {
    const { body } = this;
    this.body = this.prologue;
    const result = build();
    this.body = body;
    return result;
  }

  insertAt({ body, index }: Position, node: Node): void {
    const list = this.insertions.get(body);
    if (list) list.push([index, node]);
    else this.insertions.set(body, [[index, node]]);
  }

  /** Builds at this position, but only when the rest of the function is there. */
  defer(build: () => void): void {
    const block = this.emit(Op.Block, Type.Void, NO_NODES);
    this.deferred.push(() =>
      this.enter(block, () => {
        build();
        this.jump(block);
      }),
    );
  }

  /** The bare constructs. Every path through `build` must end in a jump. */
  bareBlock(build: (exit: Label) => void): void {
    this.enter(this.emit(Op.Block, Type.Void, NO_NODES), build);
  }

  bareLoop(build: (repeat: Label) => void): void {
    this.enter(this.emit(Op.Loop, Type.Void, NO_NODES), build);
  }

  bareIf(condition: Node, build: () => void): void {
    this.enter(this.emit(Op.If, Type.Void, [this.coerce(condition, Type.Bool)]), build);
  }

  private enter(owner: Node, build: (label: Label) => void): void {
    const { body, scope } = this;
    checkLimit('nesting depth', ++this.depth);
    checkLimit('scalar operations', this.func.nodeCount);
    this.body = owner.body = [];
    this.scope = { open: true };
    build(owner);
    this.scope.open = false;
    this.body = body;
    this.scope = scope;
    this.depth--;
  }

  /** Ends the function, and puts the prologue and the insertions in place. */
  finish(): void {
    for (const build of this.deferred) build();
    this.return();
    for (const [body, list] of this.insertions) {
      const original = body.splice(0);
      let next = 0;
      for (const [index, node] of list.sort((a, b) => a[0] - b[0])) {
        while (next < index) body.push(original[next++]);
        body.push(node);
      }
      while (next < original.length) body.push(original[next++]);
    }
    this.func.body = this.prologue.concat(this.func.body);
  }
}
