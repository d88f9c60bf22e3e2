// What each format can be used for. It follows from the format's layout, not from a list.
import {
  VkFormat,
  VkFormatFeature2 as Feature,
  VkImageAspect,
} from '../../abi/generated/vulkan.ts';
import { findFormat, type FormatInfo } from '../../kernels/format/info.ts';
import { isPowerOfTwo } from '../../kernels/format/texel-memory.ts';

/** Lists, because the bits do not fit the 32 that bitwise operators have. */
export interface FormatFeatures {
  readonly linear: readonly Feature[];
  readonly optimal: readonly Feature[];
  readonly buffer: readonly Feature[];
}

const BASIC = [
  Feature.SAMPLED_IMAGE,
  Feature.TRANSFER_SRC,
  Feature.TRANSFER_DST,
  Feature.HOST_IMAGE_TRANSFER,
];
const FILTERED = [Feature.SAMPLED_IMAGE_FILTER_LINEAR, Feature.SAMPLED_IMAGE_FILTER_MINMAX];
const WITHOUT_FORMAT = [Feature.STORAGE_READ_WITHOUT_FORMAT, Feature.STORAGE_WRITE_WITHOUT_FORMAT];
const YCBCR = [
  ...BASIC,
  Feature.SAMPLED_IMAGE_FILTER_LINEAR,
  Feature.MIDPOINT_CHROMA_SAMPLES,
  Feature.COSITED_CHROMA_SAMPLES,
  Feature.SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER,
  Feature.SAMPLED_IMAGE_YCBCR_CONVERSION_SEPARATE_RECONSTRUCTION_FILTER,
];

function when(condition: boolean, ...features: Feature[]): Feature[] {
  return condition ? features : [];
}

/** Whether views of the format need a Y′CbCr conversion, which restricts its images. */
export function needsConversion({ chroma, name }: FormatInfo): boolean {
  return chroma !== null || name.endsWith('_4PACK16');
}

function depthStencilFeatures({ aspects }: FormatInfo): Feature[] {
  const hasDepth = (aspects & VkImageAspect.DEPTH) !== 0;
  return [
    ...BASIC,
    Feature.DEPTH_STENCIL_ATTACHMENT,
    Feature.BLIT_SRC,
    Feature.BLIT_DST,
    ...when(hasDepth, ...FILTERED, Feature.SAMPLED_IMAGE_DEPTH_COMPARISON),
  ];
}

function colourFeatures({
  format,
  name,
  bytes,
  numeric,
  integer,
  srgb,
}: FormatInfo): FormatFeatures {
  const scaled = numeric === 'uscaled' || numeric === 'sscaled';
  const sharedExponent = format === VkFormat.E5B9G9R9_UFLOAT_PACK32;
  const rendered = isPowerOfTwo(bytes) && !sharedExponent;
  const stored = rendered && !srgb && !scaled;
  const atomic = /^R32_/.test(name);
  const image = [
    ...BASIC,
    Feature.BLIT_SRC,
    Feature.BLIT_DST,
    ...when(!integer, ...FILTERED),
    ...when(rendered, Feature.COLOR_ATTACHMENT, ...when(!integer, Feature.COLOR_ATTACHMENT_BLEND)),
    ...when(stored, Feature.STORAGE_IMAGE, ...WITHOUT_FORMAT),
    ...when(atomic, Feature.STORAGE_IMAGE_ATOMIC),
    ...when(/^R(16_UNORM|32_SFLOAT)/.test(name), Feature.SAMPLED_IMAGE_DEPTH_COMPARISON),
  ];
  const buffer = [
    ...when(!srgb && !sharedExponent, Feature.VERTEX_BUFFER),
    ...when(!srgb && !scaled, Feature.UNIFORM_TEXEL_BUFFER),
    ...when(stored, Feature.STORAGE_TEXEL_BUFFER, ...WITHOUT_FORMAT),
    ...when(atomic, Feature.STORAGE_TEXEL_BUFFER_ATOMIC),
  ];
  return { linear: scaled ? [] : image, optimal: scaled ? [] : image, buffer };
}

export function formatFeatures(format: VkFormat): FormatFeatures {
  const info = findFormat(format);
  if (!info) return { linear: [], optimal: [], buffer: [] };
  if (info.compression) {
    // The host could write a linear image without the decoded copy following.
    return { linear: [], optimal: [...BASIC, ...FILTERED, Feature.BLIT_SRC], buffer: [] };
  }
  if (needsConversion(info)) {
    const image = [...YCBCR, ...when(info.planes.length > 1, Feature.DISJOINT)];
    return { linear: image, optimal: image, buffer: [] };
  }
  if (info.aspects === VkImageAspect.COLOR) return colourFeatures(info);
  return { linear: [], optimal: depthStencilFeatures(info), buffer: [] };
}
