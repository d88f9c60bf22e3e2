import type { Node } from '../../ir/node.ts';
import { isWide, Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { Decoration } from '../spirv/enums.ts';
import type { OutputWord } from '../stage-interface.ts';
import { builtInOutput, readBuiltIn } from './built-ins.ts';
import type { Context } from './context.ts';
import { layOutFeedback } from './feedback-layout.ts';
import { type InterfaceLeaf, layOutInterface } from './interface-layout.ts';
import { choose, type Displacement, ReadOnlyStorage, Registers } from './local-storage.ts';
import { narrow, signExtend, splitWords } from './scalars.ts';
import type { SpirvType } from './types.ts';

export class InputStorage extends ReadOnlyStorage {
  readonly leaves: readonly InterfaceLeaf[];

  constructor(
    private readonly context: Context,
    variable: number,
    type: SpirvType,
  ) {
    super();
    this.leaves = layOutInterface(context.module.decorations, variable, type);
  }

  load(leaf: number, by: Displacement, type: Type): Node {
    return choose(this.context.b, by, (choice) => this.read(this.leaves[leaf + choice], type));
  }

  read(leaf: InterfaceLeaf, type: Type): Node {
    const { context } = this;
    const { b } = context;
    if (leaf.builtIn !== undefined) {
      return readBuiltIn(context, leaf.builtIn, leaf.component, leaf.components);
    }
    if (context.source.stage === 'compute') throw new ShaderError('this stage has no inputs');
    const word = (as: Type, slot: number): Node =>
      context.input(as, { kind: 'slot', info: { ...leaf.info, slot } });
    const { slot } = leaf.info;
    if (!isWide(type)) return narrow(b, leaf.scalar, word(type, slot));
    return b.bitcast(b.join(word(Type.I32, slot), word(Type.I32, slot + 1)), type);
  }
}

/** Registers whose last values, if they are ever written, are the shader's outputs. */
export class OutputStorage extends Registers {
  private readonly leaves: readonly InterfaceLeaf[];
  private readonly written = new Set<number>();
  private readonly blendSource: number;

  constructor(
    private readonly context: Context,
    variable: number,
    type: SpirvType,
  ) {
    super(context.b, type);
    const { decorations } = context.module;
    if (context.source.stage === 'compute') throw new ShaderError('this stage has no outputs');
    this.leaves = layOutInterface(decorations, variable, type);
    this.blendSource = decorations.of(variable).get(Decoration.Index) ?? 0;
    const captures = context.feedback ? layOutFeedback(decorations, variable, type) : [];
    captures.forEach((capture, leaf) => {
      if (!capture) return;
      this.publish(leaf).forEach((word, index) => {
        context.feedback?.push({ ...capture, word, offset: capture.offset + 4 * index });
      });
    });
  }

  override store(leaf: number, by: Displacement, value: Node): void {
    super.store(leaf, by, value);
    for (const choice of by.choices) {
      if (!this.written.has(leaf + choice)) this.publish(leaf + choice);
    }
  }

  /** Makes a leaf's words outputs, and gives their names. */
  private publish(index: number): OutputWord[] {
    const { b, outputs } = this.context;
    const leaf = this.leaves[index];
    const variable = this.variables[index];
    this.written.add(index);
    if (leaf.builtIn !== undefined) {
      const { component, components } = leaf;
      const name = builtInOutput(this.context, leaf.builtIn);
      outputs.set({ kind: 'builtIn', name, component, components }, () => variable.get());
      return [{ name, component }];
    }
    const { signed, width, hasWideLeaves } = leaf.scalar;
    return (hasWideLeaves ? [0, 1] : [0]).map((word) => {
      const slot = leaf.info.slot + word;
      outputs.set({ kind: 'slot', slot, index: this.blendSource }, () => {
        const value = splitWords(b, variable.get())[word];
        return signed ? signExtend(b, width, value) : value;
      });
      return { slot };
    });
  }
}
