import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkExternalImageFormatProperties,
  VkExternalMemoryHandleType,
  VkFormatFeature2 as Feature,
  type VkFormat,
  type VkFormatProperties,
  VkFormatProperties3,
  VkHostImageCopyDevicePerformanceQuery,
  VkImageCreate,
  VkImageFormatProperties,
  VkImageStencilUsageCreateInfo,
  VkImageTiling,
  VkImageType,
  VkImageUsage,
  VkPhysicalDeviceExternalImageFormatInfo,
  VkResult,
  VkSampleCount,
  VkSamplerYcbcrConversionImageFormatProperties,
} from '../../abi/generated/vulkan.ts';
import { fillBytes, writeU32 } from '../../abi/memory.ts';
import type { Members } from '../../abi/struct.ts';
import { compatibleFormats, formatInfo } from '../../kernels/format/info.ts';
import {
  MAX_IMAGE_LAYERS,
  MAX_IMAGE_SIZE,
  MAX_IMAGE_SIZE_3D,
  SAMPLE_COUNTS,
} from '../device/limits.ts';
import { describeExternalMemory } from '../memory/external.ts';
import { formatFeatures, needsConversion } from './format-features.ts';

/** Generated code counts an image's texels in 32 bits, and a texel may be one byte. */
export const MAX_IMAGE_BYTES = 2 ** 32;

const SPARSE =
  VkImageCreate.SPARSE_BINDING | VkImageCreate.SPARSE_RESIDENCY | VkImageCreate.SPARSE_ALIASED;
const ATTACHMENT = [Feature.COLOR_ATTACHMENT, Feature.DEPTH_STENCIL_ATTACHMENT];

/** Each usage needs one of its features. */
const USAGE_FEATURES: readonly [VkImageUsage, Feature[]][] = [
  [VkImageUsage.TRANSFER_SRC, [Feature.TRANSFER_SRC]],
  [VkImageUsage.TRANSFER_DST, [Feature.TRANSFER_DST]],
  [VkImageUsage.SAMPLED, [Feature.SAMPLED_IMAGE]],
  [VkImageUsage.STORAGE, [Feature.STORAGE_IMAGE]],
  [VkImageUsage.COLOR_ATTACHMENT, [Feature.COLOR_ATTACHMENT]],
  [VkImageUsage.DEPTH_STENCIL_ATTACHMENT, [Feature.DEPTH_STENCIL_ATTACHMENT]],
  [VkImageUsage.INPUT_ATTACHMENT, ATTACHMENT],
  [VkImageUsage.HOST_TRANSFER, [Feature.HOST_IMAGE_TRANSFER]],
  [VkImageUsage.FRAGMENT_DENSITY_MAP_EXT, [Feature.FRAGMENT_DENSITY_MAP_EXT]],
  [
    VkImageUsage.FRAGMENT_SHADING_RATE_ATTACHMENT_KHR,
    [Feature.FRAGMENT_SHADING_RATE_ATTACHMENT_KHR],
  ],
];

interface ImageQuery {
  readonly format: VkFormat;
  readonly type: VkImageType;
  readonly tiling: VkImageTiling;
  readonly usage: number;
  readonly flags: number;
}

function featureBits(format: VkFormat, limit: number): Members<VkFormatProperties> {
  const { linear, optimal, buffer } = formatFeatures(format);
  const sum = (features: readonly Feature[]): number =>
    features.reduce((bits, feature) => (feature < limit ? bits + feature : bits), 0);
  return {
    linearTilingFeatures: sum(linear),
    optimalTilingFeatures: sum(optimal),
    bufferFeatures: sum(buffer),
  };
}

function tilingFeatures(format: VkFormat, tiling: VkImageTiling): readonly Feature[] {
  const { linear, optimal } = formatFeatures(format);
  if (tiling === VkImageTiling.LINEAR) return linear;
  return tiling === VkImageTiling.OPTIMAL ? optimal : [];
}

const refusals = new Map<number, number>();

/** Remembered, because programs probe every combination of usages and flags. */
function refusedUsages(format: VkFormat, tiling: VkImageTiling, flags: number): number {
  const extended = (flags & VkImageCreate.EXTENDED_USAGE) !== 0;
  const blocks = (flags & VkImageCreate.BLOCK_TEXEL_VIEW_COMPATIBLE) !== 0;
  const key = format * 8 + (tiling === VkImageTiling.LINEAR ? 4 : 0) + +extended * 2 + +blocks;
  let refused = refusals.get(key);
  if (refused === undefined) {
    const formats = [format, ...(extended ? compatibleFormats(format, blocks) : [])];
    const features = formats.flatMap((each) => tilingFeatures(each, tiling));
    refused = 0;
    for (const [bit, needed] of USAGE_FEATURES) {
      if (!needed.some((feature) => features.includes(feature))) refused |= bit;
    }
    refusals.set(key, refused);
  }
  return refused;
}

function isSupported({ format, type, tiling, usage, flags }: ImageQuery): boolean {
  const own = tilingFeatures(format, tiling);
  if (own.length === 0 || flags & SPARSE) return false;
  if (needsConversion(formatInfo(format))) {
    if (type !== VkImageType._2D || flags & VkImageCreate.CUBE_COMPATIBLE) return false;
  }
  return (usage & refusedUsages(format, tiling, flags)) === 0;
}

/** Programs probe thousands of combinations, so this sets members directly, which `assign` cannot. */
function writeLimits(
  { format, type, tiling, flags }: ImageQuery,
  limits: VkImageFormatProperties,
): void {
  const info = formatInfo(format);
  const volume = type === VkImageType._3D;
  const size = volume ? MAX_IMAGE_SIZE_3D : MAX_IMAGE_SIZE;
  const multisampled =
    tiling === VkImageTiling.OPTIMAL &&
    type === VkImageType._2D &&
    !(flags & VkImageCreate.CUBE_COMPATIBLE) &&
    tilingFeatures(format, tiling).some((feature) => ATTACHMENT.includes(feature));
  const { maxExtent } = limits;
  maxExtent.width = size;
  maxExtent.height = type === VkImageType._1D ? 1 : size;
  maxExtent.depth = volume ? size : 1;
  limits.maxMipLevels = needsConversion(info) ? 1 : Math.log2(size) + 1;
  limits.maxArrayLayers = volume ? 1 : MAX_IMAGE_LAYERS;
  limits.sampleCounts = multisampled ? SAMPLE_COUNTS : VkSampleCount._1;
  limits.maxResourceSize = MAX_IMAGE_BYTES;
}

function describeImages(query: ImageQuery | null, properties: VkImageFormatProperties): VkResult {
  if (query && isSupported(query)) {
    writeLimits(query, properties);
    return VkResult.SUCCESS;
  }
  fillBytes(properties.address, 0, VkImageFormatProperties.size);
  return VkResult.ERROR_FORMAT_NOT_SUPPORTED;
}

export const formatCommands = {
  vkGetPhysicalDeviceFormatProperties(_physicalDevice, format, pFormatProperties) {
    pFormatProperties.assign(featureBits(format, 2 ** 31));
  },

  vkGetPhysicalDeviceFormatProperties2(_physicalDevice, format, pFormatProperties) {
    pFormatProperties.formatProperties.assign(featureBits(format, 2 ** 31));
    pFormatProperties.next(VkFormatProperties3)?.assign(featureBits(format, Infinity));
  },

  vkGetPhysicalDeviceImageFormatProperties(
    _device,
    format,
    type,
    tiling,
    usage,
    flags,
    pProperties,
  ) {
    return describeImages({ format, type, tiling, usage, flags }, pProperties);
  },

  vkGetPhysicalDeviceImageFormatProperties2(_physicalDevice, pInfo, pProperties) {
    const { format, type, tiling, flags } = pInfo;
    const usage = pInfo.usage | (pInfo.next(VkImageStencilUsageCreateInfo)?.stencilUsage ?? 0);
    const external = pInfo.next(VkPhysicalDeviceExternalImageFormatInfo)?.handleType;
    const shareable = describeExternalMemory(
      pProperties.next(VkExternalImageFormatProperties)?.externalMemoryProperties,
      external === VkExternalMemoryHandleType.OPAQUE_FD ? external : 0,
    );
    pProperties
      .next(VkSamplerYcbcrConversionImageFormatProperties)
      ?.assign({ combinedImageSamplerDescriptorCount: 1 });
    pProperties
      .next(VkHostImageCopyDevicePerformanceQuery)
      ?.assign({ optimalDeviceAccess: true, identicalMemoryLayout: true });
    const query = external && !shareable ? null : { format, type, tiling, usage, flags };
    return describeImages(query, pProperties.imageFormatProperties);
  },

  vkGetPhysicalDeviceSparseImageFormatProperties(
    _device,
    _format,
    _type,
    _samples,
    _usage,
    _tiling,
    pCount,
  ) {
    writeU32(pCount, 0);
  },

  vkGetPhysicalDeviceSparseImageFormatProperties2(_physicalDevice, _pFormatInfo, pCount) {
    writeU32(pCount, 0);
  },
} satisfies Commands;
