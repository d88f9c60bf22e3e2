// Decides what happens to fragments, and drops the state that cannot matter, so that more code is shared.
import { VkCompareOp } from '../../abi/generated/vulkan.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import type {
  ColorTarget,
  DepthStencilState,
  EarlyTestState,
  ShadeState,
} from '../../kernels/graphics/state.ts';
import type { VertexHeader } from '../../kernels/graphics/vertex-layout.ts';
import type { ShaderInfo } from '../../shader/interface.ts';
import type { CodeState } from './draw-state.ts';
import type { DrawContext, PassFormats } from './program.ts';

export function sampleCount(state: CodeState, { formats }: DrawContext): number {
  return formats.samples || state.samples;
}

function depthStencilState(
  state: CodeState,
  { formats, countsSamples }: DrawContext,
): DepthStencilState | null {
  const depthTest = state.depthTest && formats.depth !== null;
  const depthBounds = state.depthBoundsTest && formats.depth !== null;
  const stencil = state.stencilTest && formats.stencil ? state.stencilOps : null;
  if (!depthTest && !depthBounds && !stencil && !countsSamples) return null;
  return {
    depthFormat: depthTest || depthBounds ? formats.depth : null,
    depthCompare: depthTest ? state.depthCompare : VkCompareOp.ALWAYS,
    depthWrite: depthTest && state.depthWrite,
    depthBounds,
    depthClamp: depthTest && state.depthClamp,
    stencil,
    countsSamples,
  };
}

function colorTargets(
  state: CodeState,
  { colors, locations }: PassFormats,
  shader: ShaderInfo,
): ColorTarget[] {
  return colors.flatMap((format, attachment) => {
    if (format === null || state.writeEnables[attachment] === false) return [];
    const location = locations[attachment] ?? attachment;
    const written = shader.outputs
      .filter((slot) => slot >> 2 === location)
      .reduce((bits, slot) => bits | (1 << (slot & 3)), 0);
    const writeMask = written & (state.writeMasks[attachment] ?? 0);
    if (writeMask === 0) return [];
    const { integer, numeric, srgb } = formatInfo(format);
    const takesLogicOps = !srgb && numeric !== 'sfloat' && numeric !== 'ufloat';
    const blends = state.blendEnables[attachment] && !integer && !state.logicOpEnable;
    const blend = (blends && state.blendEquations[attachment]) || null;
    const logicOp = state.logicOpEnable && takesLogicOps ? state.logicOp : null;
    return [{ attachment, location, format, writeMask, blend, logicOp }];
  });
}

function mustTestLate(state: CodeState, shader: ShaderInfo): boolean {
  if (shader.earlyFragmentTests) return false;
  // It may read the very depth or stencil that the tests write, and must get the old one.
  if (shader.readsAttachments || state.depthFeedback) return true;
  return (
    shader.discards ||
    shader.hasSideEffects ||
    shader.builtInOutputs.size > 0 ||
    state.alphaToCoverage
  );
}

/**
 * A depth test that only rejects, ahead of the late one. Writes that are still to come only make
 * these comparisons harder to pass, so what fails now would fail then.
 */
function earlyRejection(tests: DepthStencilState, shader: ShaderInfo): DepthStencilState | null {
  const { NOT_EQUAL, ALWAYS } = VkCompareOp;
  const unsafe = tests.stencil || shader.hasSideEffects || shader.builtInOutputs.has('FragDepth');
  if (unsafe || tests.depthCompare === NOT_EQUAL || tests.depthCompare === ALWAYS) return null;
  return { ...tests, depthWrite: false, depthBounds: false, countsSamples: false };
}

export function pixelStates(
  state: CodeState,
  context: DrawContext,
  header: VertexHeader,
  shader: ShaderInfo | undefined,
): { early: EarlyTestState | null; shade: ShadeState | null } {
  const samples = sampleCount(state, context);
  const tests = depthStencilState(state, context);
  const lateTests = shader && mustTestLate(state, shader) ? tests : null;
  const depthStencil = shader && lateTests ? earlyRejection(lateTests, shader) : tests;
  const { clipDistances } = header;
  const early =
    depthStencil || clipDistances.length > 0 ? { samples, clipDistances, depthStencil } : null;
  if (!shader) return { early, shade: null };

  const targets = colorTargets(state, context.formats, shader);
  const { countsInvocations } = context;
  const hasEffect = targets.length > 0 || lateTests || shader.hasSideEffects || countsInvocations;
  const shade = {
    samples,
    perSample: samples > 1 && (shader.perSample || state.minSampleShading * samples > 1),
    afterEarlyTests: early !== null,
    provokingLast: state.provokingLast,
    alphaToCoverage: state.alphaToCoverage,
    alphaToOne: state.alphaToOne,
    lateTests,
    targets,
    countsInvocations,
  };
  return { early, shade: hasEffect ? shade : null };
}
