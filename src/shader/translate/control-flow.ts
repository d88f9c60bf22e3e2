import type { Label, Variable } from '../../ir/builder.ts';
import { constantValue, type Node } from '../../ir/node.ts';
import { ShaderError } from '../error.ts';
import type { Instruction } from '../spirv/instruction.ts';
import type { BasicBlock, SpirvFunction } from '../spirv/module.ts';
import { Spv } from '../spirv/opcodes.ts';
import type { Context } from './context.ts';
import { Definitions } from './definitions.ts';
import { demote, translateInstruction } from './instructions.ts';
import { dataOf, Operands } from './operation.ts';
import type { ScopedBuilder } from './scoped-builder.ts';
import { orderCases, type SwitchCase } from './switch-cases.ts';
import type { SpirvType } from './types.ts';
import type { Value } from './value.ts';

/** A block that is reached by a jump: a merge, a continue target, a loop header or the next case. */
interface JumpTarget {
  readonly label: Label;
  /** Set on the way into the next case. */
  readonly fell?: Variable;
  reached: boolean;
}

/** The block to go on with, or undefined after a jump. */
type Next = number | undefined;

/** Builds a function's body at the builder's position, and gives its result. */
export function inlineFunction(
  context: Context,
  func: SpirvFunction,
  args: readonly Value[],
): Value {
  const { b, definitions } = context;
  const type = context.types.get(func.header.word(0));
  const result = declare(b, type);
  context.definitions = new Definitions(b);
  func.parameters.forEach((id, index) => context.definitions.set(id, args[index]));
  const [entry] = func.blocks.keys();
  if (entry === undefined) throw func.header.blame(new ShaderError('the function has no body'));
  b.bareBlock((exit) => new FunctionBody(context, func, exit, result).run(entry));
  context.definitions = definitions;
  return { type, nodes: result.map((variable) => variable.get()) };
}

function declare(b: ScopedBuilder, type: SpirvType): Variable[] {
  return type.leaves.map((leaf) => b.variable(b.constant(leaf, 0)));
}

function assign(variables: readonly Variable[], value: Value): void {
  const nodes = dataOf(value);
  if (nodes.length !== variables.length) throw new ShaderError('a value has the wrong type');
  variables.forEach((variable, leaf) => variable.set(nodes[leaf]));
}

/** Follows SPIR-V's structured control flow, and nests the IR's Blocks and Loops alike. */
class FunctionBody {
  private readonly b: ScopedBuilder;
  private readonly targets = new Map<number, JumpTarget>();
  private readonly phiVariables = new Map<Instruction, Variable[]>();

  constructor(
    private readonly context: Context,
    private readonly func: SpirvFunction,
    private readonly exit: Label,
    private readonly result: readonly Variable[],
  ) {
    this.b = context.b;
  }

  run(first: Next): void {
    const passed = new Set<number>();
    for (let id = first; id !== undefined;) {
      const block = this.block(id);
      try {
        if (passed.has(id)) throw new ShaderError('its block repeats without a loop header');
        passed.add(id);
        this.context.step();
        id =
          block.merge?.opcode === Spv.LoopMerge ? this.loop(block, block.merge) : this.plain(block);
      } catch (error) {
        throw block.terminator.blame(error);
      }
    }
  }

  private block(id: number): BasicBlock {
    const block = this.func.blocks.get(id);
    if (!block) throw new ShaderError(`%${id} is not a block of this function`);
    return block;
  }

  private plain(block: BasicBlock): Next {
    this.instructions(block);
    if (!block.merge) return this.terminate(block);
    return this.until(block.merge.word(0), () => this.terminate(block));
  }

  private loop(header: BasicBlock, merge: Instruction): Next {
    return this.until(merge.word(0), () => {
      this.b.bareLoop((label) => {
        this.targets.set(header.id, { label, reached: false });
        this.instructions(header);
        this.run(this.until(merge.word(1), () => this.terminate(header)));
        this.targets.delete(header.id);
      });
      return undefined;
    });
  }

  /** Translates what `start` begins, up to block `id`, which is next if anything reaches it. */
  private until(id: number, start: () => Next): Next {
    if (this.targets.has(id)) return start();
    let next: Next;
    this.declarePhis(id);
    this.b.bareBlock((label) => {
      const target = { label, reached: false };
      this.targets.set(id, target);
      this.run(start());
      this.targets.delete(id);
      if (target.reached) next = id;
    });
    return next;
  }

  private instructions({ phis, instructions }: BasicBlock): void {
    const { context } = this;
    for (const phi of phis) {
      const nodes = this.phiVariables.get(phi)?.map((variable) => variable.get());
      if (!nodes) throw phi.blame(new ShaderError('nothing branches to its block'));
      context.definitions.set(phi.word(1), { type: context.types.get(phi.word(0)), nodes });
    }
    for (const instruction of instructions) {
      try {
        if (instruction.opcode === Spv.FunctionCall) this.call(instruction);
        else translateInstruction(context, instruction);
      } catch (error) {
        throw instruction.blame(error);
      }
    }
  }

  private call(instruction: Instruction): void {
    const { context } = this;
    const callee = context.module.functions.get(instruction.word(2));
    if (!callee) throw new ShaderError(`%${instruction.word(2)} is not a function`);
    const args = instruction.wordsFrom(3).map((id) => context.value(id));
    const result = inlineFunction(context, callee, args);
    context.definitions.set(instruction.word(1), result);
  }

  private declarePhis(id: number): void {
    for (const phi of this.block(id).phis) {
      this.phiVariables.set(phi, declare(this.b, this.context.types.get(phi.word(0))));
      this.context.step();
    }
  }

  private passPhis(from: BasicBlock, to: number): void {
    for (const phi of this.block(to).phis) {
      try {
        let operand = 2;
        while (phi.word(operand + 1) !== from.id) operand += 2;
        assign(this.phiVariables.get(phi) ?? [], this.context.value(phi.word(operand)));
      } catch (error) {
        throw phi.blame(error);
      }
    }
  }

  private follow(from: BasicBlock, to: number): Next {
    const target = this.targets.get(to);
    if (!target) this.declarePhis(to);
    this.passPhis(from, to);
    if (!target) return to;
    target.reached = true;
    target.fell?.set(1);
    this.b.jump(target.label);
    return undefined;
  }

  private terminate(block: BasicBlock): Next {
    const { b, context } = this;
    const op = new Operands(context, block.terminator, 0);
    switch (block.terminator.opcode) {
      case Spv.Branch:
        return this.follow(block, op.word(0));
      case Spv.BranchConditional:
        return this.branch(block, op.node(0), op.word(1), op.word(2));
      case Spv.Switch:
        return this.switch(block, op);
      case Spv.Kill:
      case Spv.TerminateInvocation:
        demote(context);
        b.jump(context.end ?? this.exit);
        return undefined;
      case Spv.ReturnValue:
        assign(this.result, op.value(0));
    }
    b.jump(this.exit);
    return undefined;
  }

  private branch(from: BasicBlock, condition: Node, whenTrue: number, whenFalse: number): Next {
    const { b } = this;
    const known = whenTrue === whenFalse ? 1 : constantValue(condition);
    if (known !== undefined) return this.follow(from, known ? whenTrue : whenFalse);
    // A way out of a loop is nested, and the rest goes on unnested.
    const inverted = this.targets.has(whenFalse) && from.merge?.opcode !== Spv.SelectionMerge;
    b.bareIf(inverted ? b.not(condition) : condition, () => {
      this.run(this.follow(from, inverted ? whenFalse : whenTrue));
    });
    return this.follow(from, inverted ? whenTrue : whenFalse);
  }

  /** A flat chain of tests. A flag carries an invocation from one case into the next. */
  private switch(header: BasicBlock, op: Operands): Next {
    const { b } = this;
    const selector = op.node(0);
    const { width } = op.value(0).type;
    const cases = orderCases(this.func, header, width > 32 ? 2 : 1, (id) => this.targets.has(id));
    const names = (items: readonly SwitchCase[]): Node =>
      items
        .flatMap(({ literals }) => literals)
        .map(([low, high]) => b.words(selector.type, width < 32 ? low % 2 ** width : low, high))
        .reduce((found, literal) => b.or(found, b.eq(selector, literal)), b.bool(false));
    const selects = (item: SwitchCase): Node =>
      item.isDefault ? b.not(names(cases.filter((other) => other !== item))) : names([item]);

    let fell: Variable | undefined;
    for (const [index, item] of cases.slice(0, -1).entries()) {
      const carried = fell;
      const condition = carried ? b.or(carried.get(), selects(item)) : selects(item);
      const start = (): Next => (carried ? item.target : this.follow(header, item.target));
      fell = item.fallsThrough ? b.variable(b.bool(false)) : undefined;
      if (fell) this.fallingCase(header, cases[index + 1].target, fell, condition, start);
      else if (constantValue(condition) !== 0) b.bareIf(condition, () => this.run(start()));
    }
    const { target } = cases[cases.length - 1];
    return fell ? target : this.follow(header, target);
  }

  private fallingCase(
    header: BasicBlock,
    next: number,
    fell: Variable,
    condition: Node,
    start: () => Next,
  ): void {
    const { b } = this;
    this.declarePhis(next);
    this.passPhis(header, next);
    b.bareBlock((label) => {
      this.targets.set(next, { label, fell, reached: false });
      b.bareIf(condition, () => this.run(start()));
      this.targets.delete(next);
      b.jump(label);
    });
  }
}
