// The image operations that use a sampler.
import { VkSamplerReductionMode } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import type { ImageRequest } from '../../shader/image-request.ts';
import { DescriptorLayout } from '../descriptors.ts';
import { formatInfo } from '../format/info.ts';
import { CubeProjection } from './cube.ts';
import { computeLod, selectLevel } from './lod.ts';
import { type PlaneInputs, PlaneSampler } from './plane-sampler.ts';
import { type SamplerState, SWIZZLE_ZERO, ViewLayout, type ViewState } from './state.ts';
import { applySwizzle, AXES } from './view-reader.ts';
import { sampleYcbcr } from './ycbcr.ts';

/** Drops the parts of a sampler's state that can have no effect on this view. */
function effectiveState(view: ViewState, sampler: SamplerState): SamplerState {
  const state = { ...sampler, mipmapped: view.mipmapped && (sampler.mipmapped || !!view.clipped) };
  if (!formatInfo(view.format).integer) return state;
  return {
    ...state,
    linearMag: false,
    linearMin: false,
    linearMip: false,
    anisotropic: false,
    reduction: VkSamplerReductionMode.WEIGHTED_AVERAGE,
  };
}

export function emitSampling(
  b: Builder,
  request: ImageRequest,
  view: ViewState,
  sampler: SamplerState,
): Node[] {
  const { dimension, operation } = request;
  const cube =
    dimension === 'cube' ? new CubeProjection(b, request.coordinates.slice(0, 3)) : undefined;
  const inputs: PlaneInputs = {
    request,
    state: operation === 'queryLod' ? sampler : effectiveState(view, sampler),
    view: DescriptorLayout.at(b, request.image).get('address'),
    sampler: DescriptorLayout.at(b, request.sampler!).get('sampler'),
    cube,
    format: view.format,
    large: view.large,
    coordinates: cube?.coordinates ?? request.coordinates.slice(0, AXES[dimension]),
  };

  if (operation === 'queryLod') {
    const lod = computeLod(b, inputs);
    return [selectLevel(b, inputs, lod), lod.biased];
  }
  if (view.ycbcr) return sampleYcbcr(b, inputs, view);
  const plane = new PlaneSampler(b, inputs);
  if (operation === 'sample') return applySwizzle(b, view, plane.sample());

  const component = request.gatherComponent ?? 0;
  const source = view.swizzle[component];
  if (source >= SWIZZLE_ZERO) return new Array<Node>(4).fill(applySwizzle(b, view, [])[component]);
  const texels = plane.gather(source);
  if (!view.clipped) return texels;
  const hidden = b.ge(ViewLayout.at(b, inputs.view).get('minLevel'), 1);
  return texels.map((value) => b.select(hidden, 0, value));
}
