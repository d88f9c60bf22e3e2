// The device's properties. A property has the same name in every struct that holds it.
import * as vk from '../../abi/generated/vulkan.ts';
import type { Members } from '../../abi/struct.ts';
import { LANES } from '../../ir/types.ts';
import { DescriptorLayout } from '../../kernels/descriptors.ts';
import { CORE_PROPERTIES } from './capabilities/core.ts';
import { DEVICE_EXTENSIONS } from './capabilities/extensions.ts';
import { fixedAnswer } from './fixed-answer.ts';
import { GRAPHICS_PROPERTIES } from './graphics-properties.ts';
import { hostCopyProperties } from './host-copy-properties.ts';
import * as identity from './identity.ts';
import * as limits from './limits.ts';
import type { PhysicalDevice } from './physical-device.ts';
import { chainedViews, memberNames, membersOf } from './reflection.ts';

const { MAX_DESCRIPTORS, MAX_INLINE_UNIFORM_BLOCKS, LIMITS } = limits;

const SUBGROUP_STAGES = vk.VkShaderStage.COMPUTE | vk.VkShaderStage.ALL_GRAPHICS;
const SUBGROUP_OPERATIONS =
  vk.VkSubgroupFeature.BASIC |
  vk.VkSubgroupFeature.VOTE |
  vk.VkSubgroupFeature.ARITHMETIC |
  vk.VkSubgroupFeature.BALLOT |
  vk.VkSubgroupFeature.SHUFFLE |
  vk.VkSubgroupFeature.SHUFFLE_RELATIVE |
  vk.VkSubgroupFeature.CLUSTERED |
  vk.VkSubgroupFeature.QUAD |
  vk.VkSubgroupFeature.ROTATE |
  vk.VkSubgroupFeature.ROTATE_CLUSTERED;
const STENCIL_RESOLVE_MODES =
  vk.VkResolveMode.SAMPLE_ZERO | vk.VkResolveMode.MIN | vk.VkResolveMode.MAX;

const VULKAN_1_1: Members<
  vk.VkPhysicalDeviceVulkan11Properties & vk.VkPhysicalDeviceSubgroupProperties
> = {
  deviceUUID: identity.DEVICE_UUID,
  driverUUID: identity.DRIVER_UUID,
  deviceLUID: Array(vk.LUID_SIZE).fill(0),
  subgroupSize: LANES,
  subgroupSupportedStages: SUBGROUP_STAGES,
  supportedStages: SUBGROUP_STAGES,
  subgroupSupportedOperations: SUBGROUP_OPERATIONS,
  supportedOperations: SUBGROUP_OPERATIONS,
  subgroupQuadOperationsInAllStages: true,
  quadOperationsInAllStages: true,
  pointClippingBehavior: vk.VkPointClippingBehavior.ALL_CLIP_PLANES,
  maxMultiviewViewCount: limits.MAX_VIEWS,
  maxMultiviewInstanceIndex: 2 ** 31 - 1,
  maxPerSetDescriptors: MAX_DESCRIPTORS,
};

const VULKAN_1_2: Members<vk.VkPhysicalDeviceVulkan12Properties> = {
  driverName: identity.DRIVER_NAME,
  driverInfo: identity.DRIVER_INFO,
  conformanceVersion: { major: 0, minor: 0, subminor: 0, patch: 0 },
  denormBehaviorIndependence: vk.VkShaderFloatControlsIndependence.ALL,
  roundingModeIndependence: vk.VkShaderFloatControlsIndependence.ALL,
  shaderSignedZeroInfNanPreserveFloat16: true,
  shaderSignedZeroInfNanPreserveFloat32: true,
  shaderSignedZeroInfNanPreserveFloat64: true,
  shaderDenormPreserveFloat16: true,
  shaderDenormPreserveFloat32: true,
  shaderDenormPreserveFloat64: true,
  shaderRoundingModeRTEFloat16: true,
  shaderRoundingModeRTEFloat32: true,
  shaderRoundingModeRTEFloat64: true,
  maxUpdateAfterBindDescriptorsInAllPools: 2 ** 32 - 1,
  robustBufferAccessUpdateAfterBind: true,
  maxPerStageDescriptorUpdateAfterBindSamplers: MAX_DESCRIPTORS,
  maxPerStageDescriptorUpdateAfterBindUniformBuffers: MAX_DESCRIPTORS,
  maxPerStageDescriptorUpdateAfterBindStorageBuffers: MAX_DESCRIPTORS,
  maxPerStageDescriptorUpdateAfterBindSampledImages: MAX_DESCRIPTORS,
  maxPerStageDescriptorUpdateAfterBindStorageImages: MAX_DESCRIPTORS,
  maxPerStageDescriptorUpdateAfterBindInputAttachments: MAX_DESCRIPTORS,
  maxPerStageUpdateAfterBindResources: MAX_DESCRIPTORS,
  maxDescriptorSetUpdateAfterBindSamplers: MAX_DESCRIPTORS,
  maxDescriptorSetUpdateAfterBindUniformBuffers: MAX_DESCRIPTORS,
  maxDescriptorSetUpdateAfterBindUniformBuffersDynamic:
    LIMITS.maxDescriptorSetUniformBuffersDynamic,
  maxDescriptorSetUpdateAfterBindStorageBuffers: MAX_DESCRIPTORS,
  maxDescriptorSetUpdateAfterBindStorageBuffersDynamic:
    LIMITS.maxDescriptorSetStorageBuffersDynamic,
  maxDescriptorSetUpdateAfterBindSampledImages: MAX_DESCRIPTORS,
  maxDescriptorSetUpdateAfterBindStorageImages: MAX_DESCRIPTORS,
  maxDescriptorSetUpdateAfterBindInputAttachments: MAX_DESCRIPTORS,
  supportedDepthResolveModes: STENCIL_RESOLVE_MODES | vk.VkResolveMode.AVERAGE,
  supportedStencilResolveModes: STENCIL_RESOLVE_MODES,
  independentResolveNone: true,
  independentResolve: true,
  filterMinmaxSingleComponentFormats: true,
  filterMinmaxImageComponentMapping: true,
  maxTimelineSemaphoreValueDifference: 2n ** 64n - 1n,
  framebufferIntegerColorSampleCounts: limits.SAMPLE_COUNTS,
};

const VULKAN_1_3: Members<vk.VkPhysicalDeviceVulkan13Properties> = {
  minSubgroupSize: LANES,
  maxSubgroupSize: LANES,
  maxComputeWorkgroupSubgroups: limits.MAX_WORKGROUP_INVOCATIONS / LANES,
  requiredSubgroupSizeStages: SUBGROUP_STAGES,
  maxInlineUniformBlockSize: limits.MAX_INLINE_UNIFORM_BYTES,
  maxPerStageDescriptorInlineUniformBlocks: MAX_INLINE_UNIFORM_BLOCKS,
  maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks: MAX_INLINE_UNIFORM_BLOCKS,
  maxDescriptorSetInlineUniformBlocks: MAX_INLINE_UNIFORM_BLOCKS,
  maxDescriptorSetUpdateAfterBindInlineUniformBlocks: MAX_INLINE_UNIFORM_BLOCKS,
  maxInlineUniformTotalSize: limits.MAX_INLINE_UNIFORM_BYTES * MAX_INLINE_UNIFORM_BLOCKS,
  storageTexelBufferOffsetAlignmentBytes: limits.BUFFER_OFFSET_ALIGNMENT,
  storageTexelBufferOffsetSingleTexelAlignment: true,
  uniformTexelBufferOffsetAlignmentBytes: limits.BUFFER_OFFSET_ALIGNMENT,
  uniformTexelBufferOffsetSingleTexelAlignment: true,
};

const VULKAN_1_4: Members<vk.VkPhysicalDeviceVulkan14Properties> = {
  polygonModePointSize: true,
  depthStencilSwizzleOneSupport: true,
  blockTexelViewCompatibleMultipleLayers: true,
  maxCombinedImageSamplerDescriptorCount: 1,
  defaultRobustnessStorageBuffers: vk.VkPipelineRobustnessBufferBehavior.DISABLED,
  defaultRobustnessUniformBuffers: vk.VkPipelineRobustnessBufferBehavior.DISABLED,
  defaultRobustnessVertexInputs: vk.VkPipelineRobustnessBufferBehavior.DISABLED,
  defaultRobustnessImages: vk.VkPipelineRobustnessImageBehavior.ROBUST_IMAGE_ACCESS_2,
  maxPushDescriptors: limits.MAX_PUSH_DESCRIPTORS,
  lineSubPixelPrecisionBits: limits.SUBPIXEL_BITS,
  maxVertexAttribDivisor: 2 ** 32 - 1,
  supportsNonZeroFirstInstance: true,
  dynamicRenderingLocalReadDepthStencilAttachments: true,
  dynamicRenderingLocalReadMultisampledAttachments: true,
};

const DESCRIPTOR_BUFFERS: Members<vk.VkPhysicalDeviceDescriptorBufferPropertiesEXT> = {
  combinedImageSamplerDescriptorSingleArray: true,
  bufferlessPushDescriptors: true,
  allowSamplerImageViewPostSubmitCreation: true,
  descriptorBufferOffsetAlignment: limits.BUFFER_OFFSET_ALIGNMENT,
  maxDescriptorBufferBindings: LIMITS.maxBoundDescriptorSets,
  maxResourceDescriptorBufferBindings: LIMITS.maxBoundDescriptorSets,
  maxSamplerDescriptorBufferBindings: LIMITS.maxBoundDescriptorSets,
  maxEmbeddedImmutableSamplerBindings: LIMITS.maxBoundDescriptorSets,
  maxEmbeddedImmutableSamplers: LIMITS.maxSamplerAllocationCount,
  samplerDescriptorSize: DescriptorLayout.size,
  combinedImageSamplerDescriptorSize: DescriptorLayout.size,
  sampledImageDescriptorSize: DescriptorLayout.size,
  storageImageDescriptorSize: DescriptorLayout.size,
  uniformTexelBufferDescriptorSize: DescriptorLayout.size,
  robustUniformTexelBufferDescriptorSize: DescriptorLayout.size,
  storageTexelBufferDescriptorSize: DescriptorLayout.size,
  robustStorageTexelBufferDescriptorSize: DescriptorLayout.size,
  uniformBufferDescriptorSize: DescriptorLayout.size,
  robustUniformBufferDescriptorSize: DescriptorLayout.size,
  storageBufferDescriptorSize: DescriptorLayout.size,
  robustStorageBufferDescriptorSize: DescriptorLayout.size,
  inputAttachmentDescriptorSize: DescriptorLayout.size,
  maxSamplerDescriptorBufferRange: limits.MAX_BUFFER_RANGE,
  maxResourceDescriptorBufferRange: limits.MAX_BUFFER_RANGE,
  samplerDescriptorBufferAddressSpaceSize: limits.MAX_BUFFER_RANGE,
  resourceDescriptorBufferAddressSpaceSize: limits.MAX_BUFFER_RANGE,
  descriptorBufferAddressSpaceSize: limits.MAX_BUFFER_RANGE,
};

const EXTENSIONS: Members<
  vk.VkPhysicalDeviceExternalMemoryHostPropertiesEXT &
    vk.VkPhysicalDeviceNestedCommandBufferPropertiesEXT &
    vk.VkPhysicalDeviceRobustness2PropertiesEXT
> = {
  maxCommandBufferNestingLevel: 32,
  robustStorageBufferAccessSizeAlignment: 1,
  robustUniformBufferAccessSizeAlignment: 1,
  minImportedHostPointerAlignment: limits.PAGE_SIZE,
};

const IMAGES: Members<vk.VkPhysicalDeviceCustomBorderColorPropertiesEXT> = {
  maxCustomBorderColorSamplers: LIMITS.maxSamplerAllocationCount,
};

const structs = [
  ...CORE_PROPERTIES,
  ...Object.values(DEVICE_EXTENSIONS).flatMap(({ properties }) => properties ?? []),
];

const writeProperties = fixedAnswer(vk.VkPhysicalDeviceProperties.size, (address) => {
  new vk.VkPhysicalDeviceProperties(address).assign({
    apiVersion: identity.API_VERSION,
    driverVersion: identity.DRIVER_VERSION,
    vendorID: identity.VENDOR_ID,
    deviceID: identity.DEVICE_ID,
    deviceType: vk.VkPhysicalDeviceType.CPU,
    deviceName: identity.DEVICE_NAME,
    pipelineCacheUUID: identity.PIPELINE_CACHE_UUID,
    limits: LIMITS,
  });
});

export function reportProperties(view: vk.VkPhysicalDeviceProperties): void {
  writeProperties(view.address);
}

/** A member that has no value above is zero, or false. */
export function reportPropertyChain(
  { heap }: PhysicalDevice,
  head: vk.VkPhysicalDeviceProperties2,
): void {
  const values: Record<string, unknown> = {
    ...VULKAN_1_1,
    ...VULKAN_1_2,
    ...VULKAN_1_3,
    ...VULKAN_1_4,
    ...DESCRIPTOR_BUFFERS,
    ...EXTENSIONS,
    ...GRAPHICS_PROPERTIES,
    ...IMAGES,
    maxMemoryAllocationSize: heap.size,
    maxBufferSize: heap.size,
  };
  reportProperties(head.properties);
  for (const view of chainedViews(head, structs)) {
    Object.assign(values, hostCopyProperties(view));
    for (const name of memberNames(view)) membersOf(view)[name] = values[name] ?? 0;
  }
}
