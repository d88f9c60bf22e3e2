import { constantValue } from '../../ir/node.ts';
import { ShaderError } from '../error.ts';
import { checkLimit } from '../limits.ts';
import { BuiltIn, Decoration, ExecutionMode } from '../spirv/enums.ts';
import type { Instruction } from '../spirv/instruction.ts';
import { Spv } from '../spirv/opcodes.ts';
import type { StageModes } from '../stage-interface.ts';
import type { Context } from './context.ts';

const FIXED_MODES: Partial<Record<ExecutionMode, StageModes>> = {
  [ExecutionMode.SpacingEqual]: { spacing: 'equal' },
  [ExecutionMode.SpacingFractionalEven]: { spacing: 'even' },
  [ExecutionMode.SpacingFractionalOdd]: { spacing: 'odd' },
  [ExecutionMode.VertexOrderCw]: { clockwise: true },
  [ExecutionMode.VertexOrderCcw]: { clockwise: false },
  [ExecutionMode.PointMode]: { pointMode: true },
  [ExecutionMode.Triangles]: { domain: 'triangles' },
  [ExecutionMode.Quads]: { domain: 'quads' },
  [ExecutionMode.Isolines]: { domain: 'isolines' },
  [ExecutionMode.OutputPoints]: { outputShape: 'point' },
  [ExecutionMode.OutputLineStrip]: { outputShape: 'line' },
  [ExecutionMode.OutputTriangleStrip]: { outputShape: 'triangle' },
};

function stageMode(instruction: Instruction): StageModes | undefined {
  const mode: ExecutionMode = instruction.word(1);
  if (mode === ExecutionMode.Invocations) return { invocations: instruction.word(2) };
  if (mode === ExecutionMode.OutputVertices) return { outputVertices: instruction.word(2) };
  return FIXED_MODES[mode];
}

export function findStageModes(modes: readonly Instruction[]): StageModes {
  return Object.assign({}, ...modes.map(stageMode));
}

export function findWorkgroupSize(
  context: Context,
  modes: readonly Instruction[],
): [number, number, number] {
  const { decorations, globals } = context.module;
  let size: (number | undefined)[] = [];
  for (const mode of modes) {
    if (mode.word(1) === ExecutionMode.LocalSize) size = mode.wordsFrom(2);
    if (mode.word(1) === ExecutionMode.LocalSizeId) {
      size = mode.wordsFrom(2).map((id) => context.integer(id));
    }
  }
  for (const id of decorations.idsWith(Decoration.BuiltIn, BuiltIn.WorkgroupSize)) {
    if (globals.get(id)?.opcode !== Spv.Variable) size = context.value(id).nodes.map(constantValue);
  }
  const [x = 0, y = 0, z = 0] = size;
  if (![x, y, z].every((extent) => Number.isInteger(extent) && extent > 0)) {
    throw new ShaderError('the entry point has no valid workgroup size');
  }
  checkLimit('invocations in a workgroup', x * y * z);
  return [x, y, z];
}
