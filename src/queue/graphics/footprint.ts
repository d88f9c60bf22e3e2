import { formatInfo } from '../../kernels/format/info.ts';
import { writesAllChannels } from '../../kernels/graphics/pixel/color-output.ts';
import type {
  ColorTarget,
  CoverageState,
  EarlyTestState,
  ShadeState,
} from '../../kernels/graphics/state.ts';
import { Footprint, type ProgramRequest } from './program.ts';

function replacesTexels({ format, writeMask, blend, logicOp }: ColorTarget): boolean {
  return writesAllChannels(formatInfo(format), writeMask) && blend === null && logicOp === null;
}

export function footprintOf(
  { shaders, context }: ProgramRequest,
  coverage: CoverageState,
  early: EarlyTestState | null,
  shade: ShadeState | null,
): Footprint {
  const shader = shaders.fragment?.info;
  const hasTests = early?.depthStencil || shade?.lateTests;
  if (hasTests || shader?.hasSideEffects || context.countsInvocations) return Footprint.Lasting;
  if (!shader || !shade) return Footprint.Colors;

  const dropsSamples =
    early || shader.discards || shader.builtInOutputs.size > 0 || shade.alphaToCoverage;
  const keepsCoverage = coverage.samples === 1 && coverage.sampleMask === 1 && !dropsSamples;
  const attachments = context.formats.colors.filter((format) => format !== null);
  const replacesAll = shade.targets.filter(replacesTexels).length === attachments.length;
  const isOpaque = keepsCoverage && replacesAll && !shader.readsAttachments;
  return isOpaque ? Footprint.Opaque : Footprint.Colors;
}
