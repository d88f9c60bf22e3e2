import type { Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { Decoration } from '../spirv/enums.ts';
import type { Instruction } from '../spirv/instruction.ts';
import { opcodeName, Spv } from '../spirv/opcodes.ts';
import { construct, replicate, zeros } from './composites.ts';
import type { Context } from './context.ts';
import { pureHandlers } from './instructions.ts';
import { type Handlers, Operation } from './operation.ts';
import { fromBits } from './scalars.ts';
import type { Value } from './value.ts';
import { declareVariable } from './variables.ts';

/** The low and high words that the pipeline gives a specialization constant, if it does. */
function specialized(op: Operation): number[] | undefined {
  const id = op.decoration(Decoration.SpecId);
  const bytes = id === undefined ? undefined : op.context.source.specialization?.get(id);
  if (!bytes) return undefined;
  const padded = new Uint8Array(8);
  padded.set(bytes.subarray(0, 8));
  return [...new Uint32Array(padded.buffer)];
}

function number(op: Operation, words: readonly number[]): Node[] {
  const { b, type } = op;
  if (type.kind !== 'int' && type.kind !== 'float') throw new ShaderError('it is not a number');
  const [low = op.word(0), high] = words;
  const bits =
    type.width === 64
      ? b.words(Type.I64, low, high ?? op.word(1))
      : b.i32(low & (2 ** type.width - 1));
  return [fromBits(b, type, bits)];
}

function specializedTruth(op: Operation, otherwise: boolean): Node[] {
  return [op.b.bool(specialized(op)?.some((word) => word !== 0) ?? otherwise)];
}

const globalHandlers: Handlers = {
  [Spv.Undef]: zeros,
  [Spv.ConstantNull]: zeros,
  [Spv.ConstantTrue]: ({ b }) => [b.bool(true)],
  [Spv.ConstantFalse]: ({ b }) => [b.bool(false)],
  [Spv.Constant]: (op) => number(op, []),
  [Spv.ConstantComposite]: construct,
  [Spv.SpecConstantTrue]: (op) => specializedTruth(op, true),
  [Spv.SpecConstantFalse]: (op) => specializedTruth(op, false),
  [Spv.SpecConstant]: (op) => number(op, specialized(op) ?? []),
  [Spv.SpecConstantComposite]: construct,
  [Spv.ConstantCompositeReplicateEXT]: replicate,
  [Spv.SpecConstantCompositeReplicateEXT]: replicate,
  [Spv.SpecConstantOp]: (op) => {
    const handler = pureHandlers[op.word(0) as Spv];
    if (!handler) throw new ShaderError(`${opcodeName(op.word(0))} cannot make a constant`);
    return handler(new Operation(op.context, op.instruction, 3));
  },
  [Spv.Variable]: declareVariable,
};

/** Translates a constant or a variable that is outside any function. */
export function translateGlobal(context: Context, instruction: Instruction): Value {
  const handler = globalHandlers[instruction.opcode];
  if (!handler) throw new ShaderError('it is used as a value');
  const op = new Operation(context, instruction);
  return op.resultFrom(handler(op));
}
