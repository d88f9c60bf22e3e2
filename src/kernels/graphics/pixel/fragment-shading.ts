// Runs the fragment shader over a list of blocks, with the tests and writes that must follow it.
import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import type { Shader, ShaderHost, ShaderInfo, ShaderResult } from '../../../shader/interface.ts';
import { formatInfo } from '../../format/info.ts';
import { NO_IMAGE_KEYS } from '../../image-keys.ts';
import { Statistic } from '../layouts.ts';
import { buildBlockStage, type ResourceState, type StageContext } from '../stage.ts';
import type { ColorTarget, ShadeState } from '../state.ts';
import type { VertexLayout } from '../vertex-layout.ts';
import { type Block, forEachBlock, forEachBlockPair } from './block.ts';
import { type Colors, writeColor } from './color-output.ts';
import { DepthStencilTests } from './depth-stencil.ts';
import { FragmentInputs } from './fragment-inputs.ts';

const ALPHA = 3;

/** Components that the shader leaves undefined are not written, and read as zero or full alpha. */
function colorsOf(
  b: Builder,
  state: ShadeState,
  target: ColorTarget,
  result: ShaderResult,
): Colors {
  const forcesAlpha = state.alphaToOne && !formatInfo(target.format).integer;
  const source = (index: number): Node[] =>
    [0, 1, 2, ALPHA].map((component) => {
      const isAlpha = component === ALPHA;
      const value =
        isAlpha && forcesAlpha ? undefined : result.output(target.location * 4 + component, index);
      return value ?? b.f32(isAlpha ? 1 : 0);
    });
  return { first: source(0), second: source(1) };
}

/** The lanes in which the shader's sample mask, and its alpha, keep a sample. */
function keptBy(b: Builder, state: ShadeState, result: ShaderResult, sample: Node): Node {
  let mask = result.mask;
  const sampleMask = result.builtIn('SampleMask', 0);
  if (sampleMask) mask = b.and(mask, b.ne(b.and(b.asInt(sampleMask), b.shl(1, sample)), 0));
  const alpha = result.output(ALPHA);
  if (state.alphaToCoverage && alpha) {
    const threshold = b.mul(b.add(b.toFloat(sample), 0.5), 1 / state.samples);
    mask = b.and(mask, b.gt(b.asFloat(alpha), threshold));
  }
  return mask;
}

function writeSample(
  stage: StageContext,
  state: ShadeState,
  tests: DepthStencilTests | null,
  result: ShaderResult,
  place: { block: Block; sample: Node; mask: Node },
): void {
  const { b } = stage;
  const { block, sample } = place;
  const kept = b.and(place.mask, keptBy(b, state, result, sample));
  const replaced = {
    depth: result.builtIn('FragDepth', 0),
    stencilReference: result.builtIn('FragStencilRef', 0),
  };
  const mask = tests ? tests.test(block, sample, kept, replaced) : kept;
  for (const target of state.targets) {
    writeColor(stage, target, colorsOf(b, state, target, result), { block, sample, mask });
  }
}

function shadesPairs(info: ShaderInfo, { imageKeys }: ResourceState): boolean {
  if (info.hasSideEffects || info.readsAttachments) return false;
  const inlinesImages = info.imageDescriptors.length > 0 && imageKeys !== NO_IMAGE_KEYS;
  return (
    info.interleaving === 'always' || (info.interleaving === 'with inlined images' && inlinesImages)
  );
}

export function buildFragmentShading(
  shader: Shader,
  state: ShadeState,
  layout: VertexLayout,
  resources: ResourceState,
): Func {
  return buildBlockStage('fragment', (stage, blocks, end) => {
    const { b } = stage;
    const tests = state.lateTests && new DepthStencilTests(stage, state.lateTests, state.samples);
    const invocations = b.variable(b.i32(0));
    const live = state.afterEarlyTests ? 'live' : 'covered';
    const isCostlyPerSample = tests !== null || state.targets.some((target) => target.blend);

    const hostOf = (block: Block, samples: readonly Node[]): ShaderHost => {
      const inputs = new FragmentInputs(stage, state, layout, shader.info, block, samples);
      return {
        mask: samples
          .map((sample) => block.mask(live, sample))
          .reduce((all, each) => b.or(all, each)),
        resources: stage.resources(resources, block.flag('layer')),
        input: (slot) => inputs.input(slot),
        builtIn: (name, component) => inputs.builtIn(name, component),
        interpolate: (slot, point) => inputs.interpolate(slot, point),
      };
    };
    const finish = (
      block: Block,
      samples: readonly Node[],
      mask: Node,
      result: ShaderResult,
    ): void => {
      if (state.countsInvocations) invocations.add(b.popCount(b.maskBits(mask)));
      const write = (sample: Node): void =>
        writeSample(stage, state, tests, result, { block, sample, mask: block.mask(live, sample) });
      if (samples.length > 1 && isCostlyPerSample) b.for(0, samples.length, 1, write);
      else samples.forEach(write);
    };
    const invoke = (block: Block, samples: readonly Node[]): void => {
      const host = hostOf(block, samples);
      finish(block, samples, host.mask, shader.emit(b, host));
    };

    const allSamples = Array.from({ length: state.samples }, (_, sample) => b.i32(sample));
    if (state.perSample) {
      forEachBlock(stage, blocks, end, (block) => {
        b.for(0, state.samples, 1, (sample) => {
          b.if(b.any(block.mask(live, sample)), () => invoke(block, [sample]));
        });
      });
    } else if (shadesPairs(shader.info, resources)) {
      forEachBlockPair(stage, blocks, end, (pair, hasSecond) => {
        const hosts = pair.map((block) => hostOf(block, allSamples));
        const results = shader.emitInterleaved(b, hosts);
        finish(pair[0], allSamples, hosts[0].mask, results[0]);
        b.if(hasSecond, () => finish(pair[1], allSamples, hosts[1].mask, results[1]));
      });
    } else {
      forEachBlock(stage, blocks, end, (block) => invoke(block, allSamples));
    }
    tests?.finish();
    if (state.countsInvocations) stage.count(Statistic.FragmentInvocations, invocations.get());
  });
}
