import type { Func } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { ShaderSource, Stage } from '../interface.ts';
import {
  BuiltIn,
  Decoration,
  ExecutionMode,
  ExecutionModel,
  FastMath,
  StorageClass,
} from '../spirv/enums.ts';
import type { Instruction } from '../spirv/instruction.ts';
import { type EntryPoint, SpirvModule } from '../spirv/module.ts';
import { Spv } from '../spirv/opcodes.ts';
import { Usage } from '../spirv/usage.ts';
import type { FeedbackWord, StageModes } from '../stage-interface.ts';
import { Context } from './context.ts';
import { inlineFunction } from './control-flow.ts';
import { translateGlobal } from './globals.ts';
import { layOutInterface } from './interface-layout.ts';
import { findStageModes, findWorkgroupSize } from './modes.ts';

const MODELS: Record<Stage, ExecutionModel> = {
  vertex: ExecutionModel.Vertex,
  control: ExecutionModel.TessellationControl,
  evaluation: ExecutionModel.TessellationEvaluation,
  geometry: ExecutionModel.Geometry,
  fragment: ExecutionModel.Fragment,
  compute: ExecutionModel.GLCompute,
};

/** The scalar code of one invocation, and what only the SPIR-V can tell about it. */
export interface Translation {
  readonly func: Func;
  readonly workgroupSize: readonly [number, number, number];
  readonly sharedBytes: number;
  readonly zeroesSharedMemory: boolean;
  readonly privateBytes: number;
  /** Whether it says that two of its buffers may be the same memory. */
  readonly aliases: boolean;
  readonly discards: boolean;
  readonly earlyFragmentTests: boolean;
  readonly perSample: boolean;
  readonly modes: StageModes;
  readonly feedback: readonly FeedbackWord[];
}

function interfaceVariables(
  context: Context,
  entry: EntryPoint,
  storage: StorageClass,
): Instruction[] {
  return entry.interfaceIds.flatMap((id) => {
    const variable = context.module.globals.get(id);
    const matches = variable?.opcode === Spv.Variable && variable.count > 2;
    return matches && variable.word(2) === storage ? [variable] : [];
  });
}

function runsPerSample(context: Context, entry: EntryPoint): boolean {
  return interfaceVariables(context, entry, StorageClass.Input).some((variable) => {
    const type = context.types.get(variable.word(0)).element;
    return layOutInterface(context.module.decorations, variable.word(1), type).some((leaf) =>
      leaf.builtIn === undefined
        ? leaf.info.position === 'sample'
        : leaf.builtIn === BuiltIn.SampleId || leaf.builtIn === BuiltIn.SamplePosition,
    );
  });
}

export function translateEntryPoint(source: ShaderSource): Translation {
  const module = new SpirvModule(source.words);
  const entry = module.entryPoints.find(
    ({ model, name }) => model === MODELS[source.stage] && name === source.entryPoint,
  );
  const main = entry && module.functions.get(entry.functionId);
  if (!entry || !main || main.parameters.length > 0) {
    throw new ShaderError(`the module has no ${source.stage} entry point "${source.entryPoint}"`);
  }
  const modes = module.executionModes.filter((mode) => mode.word(0) === entry.functionId);
  const context = new Context(source, module, new Usage(module, main), translateGlobal);
  const { b } = context;
  const declares = (wanted: ExecutionMode): boolean =>
    modes.some((mode) => mode.word(1) === wanted);
  if (declares(ExecutionMode.Xfb)) context.feedback = [];
  if (declares(ExecutionMode.SignedZeroInfNanPreserve))
    context.usualFastMath = ~(FastMath.NoSignedZeros | FastMath.NotNaN);
  for (const mode of modes.filter((mode) => mode.word(1) === ExecutionMode.FPFastMathDefault)) {
    context.usualFastMath = 0;
    context.fastMath.set(mode.word(2), context.integer(mode.word(3)));
  }
  const isFragment = source.stage === 'fragment';
  if (source.stage === 'compute') context.workgroupSize = findWorkgroupSize(context, modes);
  if (isFragment) context.alive = b.variable(context.input(Type.Bool, { kind: 'covered' }));

  // An output with an initializer is written, or one with an offset captured, even if nothing names it.
  for (const output of interfaceVariables(context, entry, StorageClass.Output)) {
    if (output.count > 3 || context.feedback) context.value(output.word(1));
  }
  b.bareBlock((end) => {
    context.end = end;
    inlineFunction(context, main, []);
    const outputs = source.stage === 'geometry' ? [] : context.outputs;
    for (const [name, read] of outputs) b.output(name, read());
    b.jump(end);
  });
  if (context.alive && context.discards) b.output({ kind: 'alive' }, context.alive.get());
  const perSample = isFragment && runsPerSample(context, entry);
  b.finish();

  const { workgroupSize, sharedBytes, zeroesSharedMemory, privateBytes, discards } = context;
  return {
    func: b.func,
    workgroupSize,
    sharedBytes,
    zeroesSharedMemory,
    privateBytes,
    aliases: module.decorations.used.has(Decoration.Aliased),
    discards,
    earlyFragmentTests: declares(ExecutionMode.EarlyFragmentTests),
    perSample,
    modes: findStageModes(modes),
    feedback: context.feedback ?? [],
  };
}
