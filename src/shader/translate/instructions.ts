import type { Variable } from '../../ir/builder.ts';
import { ShaderError } from '../error.ts';
import type { Instruction } from '../spirv/instruction.ts';
import { PRINTF_SET } from '../spirv/module.ts';
import { Spv } from '../spirv/opcodes.ts';
import type { Glsl } from '../spirv/glsl-opcodes.ts';
import { arithmeticHandlers } from './arithmetic.ts';
import { atomicEffects, atomicHandlers } from './atomics.ts';
import { clockHandlers } from './clock.ts';
import { compositeHandlers } from './composites.ts';
import type { Context } from './context.ts';
import { conversionHandlers } from './conversions.ts';
import { derivativeHandlers } from './derivatives.ts';
import { geometryEffects } from './geometry.ts';
import { glslHandlers } from './glsl.ts';
import { imageEffects, imageHandlers } from './images.ts';
import { integerHandlers } from './integers.ts';
import { matrixHandlers } from './matrices.ts';
import { memoryEffects, memoryHandlers } from './memory.ts';
import { type EffectHandlers, type Handlers, Operands, Operation } from './operation.ts';
import { pointerHandlers } from './pointers.ts';
import { print } from './reporting.ts';
import { subgroupArithmeticHandlers } from './subgroup-arithmetic.ts';
import { subgroupHandlers } from './subgroups.ts';
import { declareVariable } from './variables.ts';

function aliveFlag({ alive }: Context): Variable {
  if (!alive) throw new ShaderError('only a fragment shader can use it');
  return alive;
}

/** Makes the invocation a helper. */
export function demote(context: Context): void {
  aliveFlag(context).set(0);
  context.discards = true;
}

/** The instructions that depend on their operands alone, and so can make a constant. */
export const pureHandlers: Handlers = {
  ...arithmeticHandlers,
  ...integerHandlers,
  ...conversionHandlers,
  ...compositeHandlers,
  ...matrixHandlers,
};

const handlers: Handlers = {
  ...pureHandlers,
  ...pointerHandlers,
  ...memoryHandlers,
  ...atomicHandlers,
  ...clockHandlers,
  ...imageHandlers,
  ...derivativeHandlers,
  ...subgroupHandlers,
  ...subgroupArithmeticHandlers,
  [Spv.Variable]: declareVariable,
  [Spv.IsHelperInvocationEXT]: ({ b, context }) => [b.not(aliveFlag(context).get())],
  [Spv.ExtInst]: ({ context, instruction }) => {
    const set = context.module.instructionSets.get(instruction.word(2));
    if (set === PRINTF_SET) {
      print(new Operands(context, instruction, 4));
      return [];
    }
    const code: Glsl = instruction.word(3);
    const handler = set === 'GLSL.std.450' ? glslHandlers[code] : undefined;
    if (!handler) throw new ShaderError(`instruction ${code} of "${set}" is not supported`);
    return handler(new Operation(context, instruction, 4));
  },
};

const effects: EffectHandlers = {
  ...memoryEffects,
  ...atomicEffects,
  ...imageEffects,
  ...geometryEffects,
  [Spv.DemoteToHelperInvocation]: (op) => demote(op.context),
  [Spv.AssumeTrueKHR]: () => {},
};

/** Translates an instruction that has nothing to do with control flow. */
export function translateInstruction(context: Context, instruction: Instruction): void {
  context.instruction = instruction;
  const handler = handlers[instruction.opcode];
  if (handler) {
    const op = new Operation(context, instruction);
    const value = op.resultFrom(handler(op));
    context.definitions.set(op.id, value);
    return context.step(value.nodes.length);
  }
  const effect = effects[instruction.opcode];
  if (!effect) throw new ShaderError('it is not supported');
  effect(new Operands(context, instruction, 0));
  context.step();
}
