import type { Builder } from '../ir/builder.ts';
import type { Func, Node } from '../ir/node.ts';
import { optimize } from '../ir/passes/optimize.ts';
import { runStrands } from '../ir/spmd/strands.ts';
import { vectorize } from '../ir/spmd/vectorize.ts';
import { LANES } from '../ir/types.ts';
import { deferAdds } from './deferrable-adds.ts';
import { ComputeEnvironment, ControlEnvironment, GraphicsEnvironment } from './environment.ts';
import type { OutputName } from './externals.ts';
import type {
  ComputeHost,
  Interleaving,
  Shader,
  ShaderHost,
  ShaderInfo,
  ShaderResult,
  ShaderSource,
} from './interface.ts';
import { checkLimit } from './limits.ts';
import { indexOutputs } from './outputs.ts';
import { Survey } from './survey.ts';
import { translateEntryPoint, type Translation } from './translate/entry-point.ts';

/** Past this size each image instruction is a call: inlined, they would swamp the compiler. */
const MAX_INLINED_IMAGE_NODES = 8000;

/** Past these a shader has enough independent work of its own, and too few registers. */
const MAX_INTERLEAVED_NODES = 700;
const MAX_INTERLEAVED_CARRIED = 8;

/** Parses, specialises and translates an entry point. Throws ShaderError. */
export function loadShader(source: ShaderSource): Shader {
  const translation = translateEntryPoint(source);
  optimize(translation.func);
  return new TranslatedShader(source, translation);
}

/** The quads that hold a covered lane. */
function wholeQuads(b: Builder, covered: Node): Node {
  const widen = (mask: Node, bit: number): Node =>
    b.or(
      mask,
      b.swizzle(mask, (lane) => lane ^ bit),
    );
  return widen(widen(covered, 1), 2);
}

/**
 * Loops, barriers and image accesses leave one subgroup waiting on latency. Two share scalar work,
 * and the update of a counter.
 */
function interleaving({
  loopCarried,
  hasBarriers,
  hasAtomics,
  nodes,
  imageNodes,
}: Survey): Interleaving {
  if (nodes + imageNodes > MAX_INTERLEAVED_NODES || loopCarried > MAX_INTERLEAVED_CARRIED)
    return 'never';
  if (loopCarried > 0 || hasBarriers || hasAtomics) return 'always';
  return imageNodes > 0 ? 'with inlined images' : 'never';
}

function describe(source: ShaderSource, translation: Translation, survey: Survey): ShaderInfo {
  const { workgroupSize, sharedBytes, zeroesSharedMemory, privateBytes } = translation;
  const { hasBarriers, seesSubgroup } = survey;
  if (hasBarriers) {
    checkLimit(
      'private bytes of a workgroup',
      workgroupSize.reduce((x, y) => x * y, privateBytes),
    );
  }
  const mayDefer = source.stage === 'compute' && survey.hasBufferAtomics && !translation.aliases;
  const defersAdds = mayDefer && deferAdds(translation.func);
  const mayContend = survey.hasBufferAtomics && !defersAdds;
  const inlinesImages = survey.imageNodes <= MAX_INLINED_IMAGE_NODES;
  return {
    stage: source.stage,
    inputs: [...survey.inputs.values()].sort((a, b) => a.slot - b.slot),
    outputs: [...survey.outputs].sort((a, b) => a - b),
    patchOutputs: [...survey.patchOutputs].sort((a, b) => a - b),
    modes: translation.modes,
    feedback: translation.feedback,
    builtInInputs: survey.builtInInputs,
    builtInOutputs: survey.builtInOutputs,
    discards: translation.discards,
    hasSideEffects: survey.hasSideEffects,
    readsAttachments: survey.readsAttachments,
    earlyFragmentTests: translation.earlyFragmentTests,
    perSample: translation.perSample,
    workgroupSize,
    imageDescriptors: inlinesImages ? [...survey.imageDescriptors.values()] : [],
    workgroup: {
      sharedBytes,
      zeroesSharedMemory,
      hasBarriers,
      seesSubgroup,
      defersAdds,
      mayContend,
    },
    interleaving: interleaving(survey),
  };
}

class TranslatedShader implements Shader {
  readonly info: ShaderInfo;
  private readonly func: Func;
  private readonly inlineImages: boolean;

  constructor(source: ShaderSource, translation: Translation) {
    this.func = translation.func;
    this.info = describe(source, translation, new Survey(this.func.body));
    this.inlineImages = this.info.imageDescriptors.length > 0;
  }

  emit(b: Builder, host: ShaderHost): ShaderResult {
    const { func, inlineImages, info } = this;
    if (info.stage === 'control') {
      const invocations = host.controlInvocations ?? 1;
      runStrands(b, Math.ceil(invocations / LANES), info.workgroup.hasBarriers, (strand) => {
        vectorize(b, func, new ControlEnvironment(b, host, inlineImages, strand, invocations));
      });
      return { ...indexOutputs([]), mask: host.mask };
    }
    return this.emitInterleaved(b, [host])[0];
  }

  emitInterleaved(b: Builder, hosts: readonly ShaderHost[]): ShaderResult[] {
    const isFragment = this.info.stage === 'fragment';
    const running = hosts.map(({ mask }) => (isFragment ? wholeQuads(b, mask) : mask));
    const environment = new GraphicsEnvironment(b, hosts, this.inlineImages, running);
    return vectorize(b, this.func, environment).map((values, part) => {
      const outputs = indexOutputs(values as Map<OutputName, Node>);
      const { mask } = hosts[part];
      return { ...outputs, mask: outputs.alive ? b.and(mask, outputs.alive) : mask };
    });
  }

  emitCompute(b: Builder, host: ComputeHost): void {
    vectorize(b, this.func, new ComputeEnvironment(b, host, this.inlineImages));
  }
}
