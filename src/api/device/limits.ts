// The device's limits. Code that depends on one imports its name from here.
import { type VkPhysicalDeviceLimits, VkSampleCount } from '../../abi/generated/vulkan.ts';
import type { Members } from '../../abi/struct.ts';
import {
  MAX_DESCRIPTOR_SETS,
  MAX_DYNAMIC_BUFFERS,
  MAX_PUSH_CONSTANT_BYTES,
} from '../../kernels/descriptors.ts';
import * as graphics from '../../kernels/graphics/limits.ts';
import { MAX_ANISOTROPY, MAX_LOD_BIAS } from '../../kernels/image/state.ts';

/** Any image may be an attachment. */
export const MAX_IMAGE_SIZE = graphics.MAX_FRAMEBUFFER_SIZE;
export const MAX_IMAGE_SIZE_3D = 2048;
export const MAX_IMAGE_LAYERS = 2048;
export const MAX_TEXEL_BUFFER_ELEMENTS = 2 ** 27;
/** Shaders address a bound buffer with signed 32-bit offsets. */
export const MAX_BUFFER_RANGE = 2 ** 30;
/** Descriptors are plain memory, so this only has to be generous. */
export const MAX_DESCRIPTORS = 2 ** 20;
export const MAX_INLINE_UNIFORM_BYTES = 4096;
export const MAX_INLINE_UNIFORM_BLOCKS = 32;
export const MAX_PUSH_DESCRIPTORS = 32;
export const { MAX_COLOR_ATTACHMENTS, MAX_VIEWPORTS, SUBPIXEL_BITS } = graphics;
export const MAX_VIEWS = 6;
export const MAX_VERTEX_INPUTS = 32;
export const MAX_VARYING_COMPONENTS = 128;
export const MAX_CLIP_AND_CULL_DISTANCES = 8;
export const MAX_WORKGROUP_INVOCATIONS = 1024;
/** Of a buffer in its memory: a cache line, so that vector accesses straddle none. */
export const BUFFER_ALIGNMENT = 64;
/** Of a descriptor's offset into its buffer. */
export const BUFFER_OFFSET_ALIGNMENT = 16;
export const PAGE_SIZE = 4096;
export const SAMPLE_COUNTS =
  VkSampleCount._1 | VkSampleCount._2 | VkSampleCount._4 | VkSampleCount._8;

const UINT32_MAX = 2 ** 32 - 1;

export const LIMITS: Members<VkPhysicalDeviceLimits> = {
  maxImageDimension1D: MAX_IMAGE_SIZE,
  maxImageDimension2D: MAX_IMAGE_SIZE,
  maxImageDimension3D: MAX_IMAGE_SIZE_3D,
  maxImageDimensionCube: MAX_IMAGE_SIZE,
  maxImageArrayLayers: MAX_IMAGE_LAYERS,
  maxTexelBufferElements: MAX_TEXEL_BUFFER_ELEMENTS,
  maxUniformBufferRange: 65536,
  maxStorageBufferRange: MAX_BUFFER_RANGE,
  maxPushConstantsSize: MAX_PUSH_CONSTANT_BYTES,
  maxMemoryAllocationCount: UINT32_MAX,
  maxSamplerAllocationCount: 2 ** 16,
  bufferImageGranularity: 1,

  maxBoundDescriptorSets: MAX_DESCRIPTOR_SETS,
  maxPerStageDescriptorSamplers: MAX_DESCRIPTORS,
  maxPerStageDescriptorUniformBuffers: MAX_DESCRIPTORS,
  maxPerStageDescriptorStorageBuffers: MAX_DESCRIPTORS,
  maxPerStageDescriptorSampledImages: MAX_DESCRIPTORS,
  maxPerStageDescriptorStorageImages: MAX_DESCRIPTORS,
  maxPerStageDescriptorInputAttachments: MAX_DESCRIPTORS,
  maxPerStageResources: MAX_DESCRIPTORS,
  maxDescriptorSetSamplers: MAX_DESCRIPTORS,
  maxDescriptorSetUniformBuffers: MAX_DESCRIPTORS,
  maxDescriptorSetUniformBuffersDynamic: MAX_DYNAMIC_BUFFERS / 2,
  maxDescriptorSetStorageBuffers: MAX_DESCRIPTORS,
  maxDescriptorSetStorageBuffersDynamic: MAX_DYNAMIC_BUFFERS / 2,
  maxDescriptorSetSampledImages: MAX_DESCRIPTORS,
  maxDescriptorSetStorageImages: MAX_DESCRIPTORS,
  maxDescriptorSetInputAttachments: MAX_DESCRIPTORS,

  maxVertexInputAttributes: MAX_VERTEX_INPUTS,
  maxVertexInputBindings: MAX_VERTEX_INPUTS,
  maxVertexInputAttributeOffset: 2047,
  maxVertexInputBindingStride: 2048,
  maxVertexOutputComponents: MAX_VARYING_COMPONENTS,
  maxTessellationGenerationLevel: graphics.MAX_TESSELLATION_LEVEL,
  maxTessellationPatchSize: graphics.MAX_PATCH_SIZE,
  maxTessellationControlPerVertexInputComponents: MAX_VARYING_COMPONENTS,
  maxTessellationControlPerVertexOutputComponents: MAX_VARYING_COMPONENTS,
  maxTessellationControlPerPatchOutputComponents: MAX_VARYING_COMPONENTS,
  maxTessellationControlTotalOutputComponents: graphics.MAX_PATCH_SIZE * MAX_VARYING_COMPONENTS,
  maxTessellationEvaluationInputComponents: MAX_VARYING_COMPONENTS,
  maxTessellationEvaluationOutputComponents: MAX_VARYING_COMPONENTS,
  maxGeometryShaderInvocations: graphics.MAX_GEOMETRY_INVOCATIONS,
  maxGeometryInputComponents: MAX_VARYING_COMPONENTS,
  maxGeometryOutputComponents: MAX_VARYING_COMPONENTS,
  maxGeometryOutputVertices: graphics.MAX_GEOMETRY_VERTICES,
  maxGeometryTotalOutputComponents: 1024,
  maxFragmentInputComponents: MAX_VARYING_COMPONENTS,
  maxFragmentOutputAttachments: MAX_COLOR_ATTACHMENTS,
  maxFragmentDualSrcAttachments: 1,
  maxFragmentCombinedOutputResources: MAX_DESCRIPTORS,

  maxComputeSharedMemorySize: 65536,
  maxComputeWorkGroupCount: [65535, 65535, 65535],
  maxComputeWorkGroupInvocations: MAX_WORKGROUP_INVOCATIONS,
  maxComputeWorkGroupSize: Array(3).fill(MAX_WORKGROUP_INVOCATIONS),

  subPixelPrecisionBits: SUBPIXEL_BITS,
  subTexelPrecisionBits: 8,
  mipmapPrecisionBits: 6,
  maxDrawIndexedIndexValue: UINT32_MAX,
  maxDrawIndirectCount: UINT32_MAX,
  maxSamplerLodBias: MAX_LOD_BIAS,
  maxSamplerAnisotropy: MAX_ANISOTROPY,
  maxViewports: MAX_VIEWPORTS,
  maxViewportDimensions: [MAX_IMAGE_SIZE, MAX_IMAGE_SIZE],
  viewportBoundsRange: [-2 * MAX_IMAGE_SIZE, 2 * MAX_IMAGE_SIZE],
  viewportSubPixelBits: SUBPIXEL_BITS,

  minMemoryMapAlignment: 64,
  minTexelBufferOffsetAlignment: BUFFER_OFFSET_ALIGNMENT,
  minUniformBufferOffsetAlignment: BUFFER_OFFSET_ALIGNMENT,
  minStorageBufferOffsetAlignment: BUFFER_OFFSET_ALIGNMENT,
  minTexelOffset: -32,
  maxTexelOffset: 31,
  minTexelGatherOffset: -32,
  maxTexelGatherOffset: 31,
  minInterpolationOffset: -0.5,
  maxInterpolationOffset: 0.5,
  subPixelInterpolationOffsetBits: 4,

  maxFramebufferWidth: MAX_IMAGE_SIZE,
  maxFramebufferHeight: MAX_IMAGE_SIZE,
  maxFramebufferLayers: MAX_IMAGE_LAYERS,
  framebufferColorSampleCounts: SAMPLE_COUNTS,
  framebufferDepthSampleCounts: SAMPLE_COUNTS,
  framebufferStencilSampleCounts: SAMPLE_COUNTS,
  framebufferNoAttachmentsSampleCounts: SAMPLE_COUNTS,
  maxColorAttachments: MAX_COLOR_ATTACHMENTS,
  sampledImageColorSampleCounts: SAMPLE_COUNTS,
  sampledImageIntegerSampleCounts: SAMPLE_COUNTS,
  sampledImageDepthSampleCounts: SAMPLE_COUNTS,
  sampledImageStencilSampleCounts: SAMPLE_COUNTS,
  storageImageSampleCounts: SAMPLE_COUNTS,
  maxSampleMaskWords: 1,

  timestampComputeAndGraphics: true,
  timestampPeriod: 1,
  maxClipDistances: MAX_CLIP_AND_CULL_DISTANCES,
  maxCullDistances: MAX_CLIP_AND_CULL_DISTANCES,
  maxCombinedClipAndCullDistances: MAX_CLIP_AND_CULL_DISTANCES,
  discreteQueuePriorities: 2,
  pointSizeRange: [1, graphics.MAX_POINT_SIZE],
  lineWidthRange: [1, graphics.MAX_LINE_WIDTH],
  pointSizeGranularity: 1 / 128,
  lineWidthGranularity: 1 / 128,
  strictLines: true,
  standardSampleLocations: true,
  optimalBufferCopyOffsetAlignment: BUFFER_ALIGNMENT,
  optimalBufferCopyRowPitchAlignment: 1,
  nonCoherentAtomSize: 64,
};
