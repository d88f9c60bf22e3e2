// Samples a Y′CbCr view with implicit chroma reconstruction, and converts it to RGB.
import { VkFormat, VkSamplerYcbcrModelConversion as Model } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { type FormatInfo, formatInfo } from '../format/info.ts';
import { type PlaneInputs, PlaneSampler } from './plane-sampler.ts';
import { PLANE_RECORD_SIZE, type ViewState, type YcbcrState } from './state.ts';
import { applySwizzle, LevelReader } from './view-reader.ts';

const [RED, GREEN, BLUE] = [0, 1, 2];

/** The weights of red and of blue in luma. */
const LUMA_WEIGHTS: Partial<Record<Model, [red: number, blue: number]>> = {
  [Model.YCBCR_601]: [0.299, 0.114],
  [Model.YCBCR_709]: [0.2126, 0.0722],
  [Model.YCBCR_2020]: [0.2627, 0.0593],
};

/** By channel width, the format that sees a packed 4:2:2 block as two texels with a luma each. */
const LUMA_PAIRS: Record<number, VkFormat> = {
  8: VkFormat.R8G8_UNORM,
  10: VkFormat.R10X6G10X6_UNORM_2PACK16,
  12: VkFormat.R12X4G12X4_UNORM_2PACK16,
  16: VkFormat.R16G16_UNORM,
};

/** A part of a Y′CbCr image that is filtered on its own. The first holds luma. */
export interface SampledPlane {
  /** Which of the image's planes it lies in. */
  readonly plane: number;
  readonly format: VkFormat;
  readonly channels: readonly [own: number, inView: number][];
}

export function sampledPlanes({ format, planes, channels, bytes }: FormatInfo): SampledPlane[] {
  if (planes.length === 1) {
    const luma = channels[GREEN]!;
    const lumaChannel = luma.shift < bytes * 2 ? RED : GREEN;
    return [
      { plane: 0, format: LUMA_PAIRS[luma.bits], channels: [[lumaChannel, GREEN]] },
      { plane: 0, format, channels: [RED, BLUE].map((channel) => [channel, channel]) },
    ];
  }
  const contents = planes.length === 2 ? [[GREEN], [BLUE, RED]] : [[GREEN], [BLUE], [RED]];
  return contents.map((held, plane) => ({
    plane,
    format: planes[plane].format,
    channels: held.map((inView, own) => [own, inView]),
  }));
}

function chromaInputs(b: Builder, luma: PlaneInputs, ycbcr: YcbcrState): PlaneInputs {
  const chroma = formatInfo(luma.format).chroma!;
  if (chroma.x === 1) return luma;
  const level = new LevelReader(b, luma.view, b.i32(0));
  const coordinates = luma.coordinates.map((coordinate, axis) => {
    const shifted = [chroma.x, chroma.y][axis] === 2 && ycbcr.cosited[axis] && ycbcr.linearChroma;
    return shifted ? b.add(coordinate, b.div(0.5, level.get('extent', axis))) : coordinate;
  });
  const state = { ...luma.state, linearMag: ycbcr.linearChroma, linearMin: ycbcr.linearChroma };
  return { ...luma, coordinates, state };
}

function samplePlanes(b: Builder, inputs: PlaneInputs, ycbcr: YcbcrState): Node[] {
  const info = formatInfo(inputs.format);
  if (!info.chroma) return new PlaneSampler(b, inputs).sample();
  const rgba = [0, 0, 0, 1].map((value) => b.f32(value));
  const chroma = chromaInputs(b, inputs, ycbcr);
  sampledPlanes(info).forEach(({ format, channels }, index) => {
    const view = b.address(inputs.view, index * PLANE_RECORD_SIZE);
    const texel = new PlaneSampler(b, { ...(index ? chroma : inputs), format, view }).sample();
    for (const [own, inView] of channels) rgba[inView] = texel[own];
  });
  return rgba;
}

/** To luma in [0, 1], or chroma in [-0.5, 0.5]. */
function expandRange(b: Builder, view: ViewState, value: Node, channel: number): Node {
  const bits = formatInfo(view.format).channels[view.swizzle[channel]]?.bits ?? 8;
  const largest = 2 ** bits - 1;
  if (!view.ycbcr!.narrowRange) {
    return channel === GREEN ? value : b.sub(value, 2 ** (bits - 1) / largest);
  }
  const [zero, span] = channel === GREEN ? [16, 219] : [128, 224];
  return b.fma(value, largest / (span * 2 ** (bits - 8)), -zero / span);
}

export function sampleYcbcr(b: Builder, inputs: PlaneInputs, view: ViewState): Node[] {
  const ycbcr = view.ycbcr!;
  const stored = applySwizzle(b, view, samplePlanes(b, inputs, ycbcr));
  if (ycbcr.model === Model.RGB_IDENTITY) return stored;
  const [cr, luma, cb] = [RED, GREEN, BLUE].map((channel) =>
    expandRange(b, view, stored[channel], channel),
  );
  const weights = LUMA_WEIGHTS[ycbcr.model];
  if (!weights) return [cr, luma, cb, stored[3]];
  const [red, blue] = weights;
  const [redSpan, blueSpan, green] = [2 - 2 * red, 2 - 2 * blue, 1 - red - blue];
  return [
    b.fma(cr, redSpan, luma),
    b.fma(cr, (-red * redSpan) / green, b.fma(cb, (-blue * blueSpan) / green, luma)),
    b.fma(cb, blueSpan, luma),
    stored[3],
  ];
}
