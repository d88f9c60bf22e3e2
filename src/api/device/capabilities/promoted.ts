import * as vk from '../../../abi/generated/vulkan.ts';
import { type Extensions, features } from './entries.ts';

export const PROMOTED_EXTENSIONS: Extensions = {
  // Promoted to Vulkan 1.1.
  VK_KHR_16bit_storage: {
    features: features(
      vk.VkPhysicalDevice16BitStorageFeatures,
      'storageBuffer16BitAccess',
      'uniformAndStorageBuffer16BitAccess',
      'storagePushConstant16',
      'storageInputOutput16',
    ),
  },
  VK_KHR_bind_memory2: {},
  VK_KHR_dedicated_allocation: {},
  VK_KHR_descriptor_update_template: {},
  VK_KHR_device_group: {},
  VK_KHR_external_fence: {},
  VK_KHR_external_memory: {},
  VK_KHR_external_semaphore: {},
  VK_KHR_get_memory_requirements2: {},
  VK_KHR_maintenance1: {},
  VK_KHR_maintenance2: { properties: [vk.VkPhysicalDevicePointClippingProperties] },
  VK_KHR_maintenance3: { properties: [vk.VkPhysicalDeviceMaintenance3Properties] },
  VK_KHR_multiview: {
    features: features(
      vk.VkPhysicalDeviceMultiviewFeatures,
      'multiview',
      'multiviewGeometryShader',
      'multiviewTessellationShader',
    ),
    properties: [vk.VkPhysicalDeviceMultiviewProperties],
  },
  VK_KHR_relaxed_block_layout: {},
  VK_KHR_sampler_ycbcr_conversion: {
    features: features(vk.VkPhysicalDeviceSamplerYcbcrConversionFeatures, 'samplerYcbcrConversion'),
  },
  VK_KHR_shader_draw_parameters: {
    features: features(vk.VkPhysicalDeviceShaderDrawParametersFeatures, 'shaderDrawParameters'),
  },
  VK_KHR_storage_buffer_storage_class: {},
  VK_KHR_variable_pointers: {
    features: features(
      vk.VkPhysicalDeviceVariablePointersFeatures,
      'variablePointersStorageBuffer',
      'variablePointers',
    ),
  },

  // Promoted to Vulkan 1.2.
  VK_EXT_descriptor_indexing: {
    features: features(
      vk.VkPhysicalDeviceDescriptorIndexingFeatures,
      'shaderInputAttachmentArrayDynamicIndexing',
      'shaderUniformTexelBufferArrayDynamicIndexing',
      'shaderStorageTexelBufferArrayDynamicIndexing',
      'shaderUniformBufferArrayNonUniformIndexing',
      'shaderSampledImageArrayNonUniformIndexing',
      'shaderStorageBufferArrayNonUniformIndexing',
      'shaderStorageImageArrayNonUniformIndexing',
      'shaderInputAttachmentArrayNonUniformIndexing',
      'shaderUniformTexelBufferArrayNonUniformIndexing',
      'shaderStorageTexelBufferArrayNonUniformIndexing',
      'descriptorBindingUniformBufferUpdateAfterBind',
      'descriptorBindingSampledImageUpdateAfterBind',
      'descriptorBindingStorageImageUpdateAfterBind',
      'descriptorBindingStorageBufferUpdateAfterBind',
      'descriptorBindingUniformTexelBufferUpdateAfterBind',
      'descriptorBindingStorageTexelBufferUpdateAfterBind',
      'descriptorBindingUpdateUnusedWhilePending',
      'descriptorBindingPartiallyBound',
      'descriptorBindingVariableDescriptorCount',
      'runtimeDescriptorArray',
    ),
    properties: [vk.VkPhysicalDeviceDescriptorIndexingProperties],
  },
  VK_EXT_host_query_reset: {
    features: features(vk.VkPhysicalDeviceHostQueryResetFeatures, 'hostQueryReset'),
  },
  VK_EXT_sampler_filter_minmax: { properties: [vk.VkPhysicalDeviceSamplerFilterMinmaxProperties] },
  VK_EXT_scalar_block_layout: {
    features: features(vk.VkPhysicalDeviceScalarBlockLayoutFeatures, 'scalarBlockLayout'),
  },
  VK_EXT_separate_stencil_usage: {},
  VK_EXT_shader_viewport_index_layer: {},
  VK_KHR_8bit_storage: {
    features: features(
      vk.VkPhysicalDevice8BitStorageFeatures,
      'storageBuffer8BitAccess',
      'uniformAndStorageBuffer8BitAccess',
      'storagePushConstant8',
    ),
  },
  VK_KHR_buffer_device_address: {
    features: features(vk.VkPhysicalDeviceBufferDeviceAddressFeatures, 'bufferDeviceAddress'),
  },
  VK_KHR_create_renderpass2: {},
  VK_KHR_depth_stencil_resolve: { properties: [vk.VkPhysicalDeviceDepthStencilResolveProperties] },
  VK_KHR_draw_indirect_count: {},
  VK_KHR_driver_properties: { properties: [vk.VkPhysicalDeviceDriverProperties] },
  VK_KHR_image_format_list: {},
  VK_KHR_imageless_framebuffer: {
    features: features(vk.VkPhysicalDeviceImagelessFramebufferFeatures, 'imagelessFramebuffer'),
  },
  VK_KHR_sampler_mirror_clamp_to_edge: {},
  VK_KHR_separate_depth_stencil_layouts: {
    features: features(
      vk.VkPhysicalDeviceSeparateDepthStencilLayoutsFeatures,
      'separateDepthStencilLayouts',
    ),
  },
  VK_KHR_shader_atomic_int64: {
    features: features(
      vk.VkPhysicalDeviceShaderAtomicInt64Features,
      'shaderBufferInt64Atomics',
      'shaderSharedInt64Atomics',
    ),
  },
  VK_KHR_shader_float16_int8: {
    features: features(vk.VkPhysicalDeviceShaderFloat16Int8Features, 'shaderFloat16', 'shaderInt8'),
  },
  VK_KHR_shader_float_controls: { properties: [vk.VkPhysicalDeviceFloatControlsProperties] },
  VK_KHR_shader_subgroup_extended_types: {
    features: features(
      vk.VkPhysicalDeviceShaderSubgroupExtendedTypesFeatures,
      'shaderSubgroupExtendedTypes',
    ),
  },
  VK_KHR_spirv_1_4: {},
  VK_KHR_timeline_semaphore: {
    features: features(vk.VkPhysicalDeviceTimelineSemaphoreFeatures, 'timelineSemaphore'),
    properties: [vk.VkPhysicalDeviceTimelineSemaphoreProperties],
  },
  VK_KHR_uniform_buffer_standard_layout: {
    features: features(
      vk.VkPhysicalDeviceUniformBufferStandardLayoutFeatures,
      'uniformBufferStandardLayout',
    ),
  },
  VK_KHR_vulkan_memory_model: {
    features: features(
      vk.VkPhysicalDeviceVulkanMemoryModelFeatures,
      'vulkanMemoryModel',
      'vulkanMemoryModelDeviceScope',
      'vulkanMemoryModelAvailabilityVisibilityChains',
    ),
  },

  // Promoted to Vulkan 1.3.
  VK_EXT_4444_formats: {
    features: features(
      vk.VkPhysicalDevice4444FormatsFeaturesEXT,
      'formatA4R4G4B4',
      'formatA4B4G4R4',
    ),
  },
  VK_EXT_extended_dynamic_state: {
    features: features(vk.VkPhysicalDeviceExtendedDynamicStateFeaturesEXT, 'extendedDynamicState'),
  },
  VK_EXT_extended_dynamic_state2: {
    features: features(
      vk.VkPhysicalDeviceExtendedDynamicState2FeaturesEXT,
      'extendedDynamicState2',
      'extendedDynamicState2LogicOp',
      'extendedDynamicState2PatchControlPoints',
    ),
  },
  VK_EXT_image_robustness: {
    features: features(vk.VkPhysicalDeviceImageRobustnessFeatures, 'robustImageAccess'),
  },
  VK_EXT_inline_uniform_block: {
    features: features(
      vk.VkPhysicalDeviceInlineUniformBlockFeatures,
      'inlineUniformBlock',
      'descriptorBindingInlineUniformBlockUpdateAfterBind',
    ),
    properties: [vk.VkPhysicalDeviceInlineUniformBlockProperties],
  },
  VK_EXT_pipeline_creation_cache_control: {
    features: features(
      vk.VkPhysicalDevicePipelineCreationCacheControlFeatures,
      'pipelineCreationCacheControl',
    ),
  },
  VK_EXT_pipeline_creation_feedback: {},
  VK_EXT_private_data: {
    features: features(vk.VkPhysicalDevicePrivateDataFeatures, 'privateData'),
  },
  VK_EXT_shader_demote_to_helper_invocation: {
    features: features(
      vk.VkPhysicalDeviceShaderDemoteToHelperInvocationFeatures,
      'shaderDemoteToHelperInvocation',
    ),
  },
  VK_EXT_subgroup_size_control: {
    features: features(
      vk.VkPhysicalDeviceSubgroupSizeControlFeatures,
      'subgroupSizeControl',
      'computeFullSubgroups',
    ),
    properties: [vk.VkPhysicalDeviceSubgroupSizeControlProperties],
  },
  VK_EXT_texel_buffer_alignment: {
    features: features(vk.VkPhysicalDeviceTexelBufferAlignmentFeaturesEXT, 'texelBufferAlignment'),
    properties: [vk.VkPhysicalDeviceTexelBufferAlignmentProperties],
  },
  VK_EXT_tooling_info: {},
  VK_EXT_ycbcr_2plane_444_formats: {
    features: features(
      vk.VkPhysicalDeviceYcbcr2Plane444FormatsFeaturesEXT,
      'ycbcr2plane444Formats',
    ),
  },
  VK_KHR_copy_commands2: {},
  VK_KHR_dynamic_rendering: {
    features: features(vk.VkPhysicalDeviceDynamicRenderingFeatures, 'dynamicRendering'),
  },
  VK_KHR_format_feature_flags2: {},
  VK_KHR_maintenance4: {
    features: features(vk.VkPhysicalDeviceMaintenance4Features, 'maintenance4'),
    properties: [vk.VkPhysicalDeviceMaintenance4Properties],
  },
  VK_KHR_shader_integer_dot_product: {
    features: features(
      vk.VkPhysicalDeviceShaderIntegerDotProductFeatures,
      'shaderIntegerDotProduct',
    ),
    properties: [vk.VkPhysicalDeviceShaderIntegerDotProductProperties],
  },
  VK_KHR_shader_non_semantic_info: {},
  VK_KHR_shader_terminate_invocation: {
    features: features(
      vk.VkPhysicalDeviceShaderTerminateInvocationFeatures,
      'shaderTerminateInvocation',
    ),
  },
  VK_KHR_synchronization2: {
    features: features(vk.VkPhysicalDeviceSynchronization2Features, 'synchronization2'),
  },
  VK_KHR_zero_initialize_workgroup_memory: {
    features: features(
      vk.VkPhysicalDeviceZeroInitializeWorkgroupMemoryFeatures,
      'shaderZeroInitializeWorkgroupMemory',
    ),
  },

  // Promoted to Vulkan 1.4.
  VK_KHR_shader_expect_assume: {
    features: features(vk.VkPhysicalDeviceShaderExpectAssumeFeatures, 'shaderExpectAssume'),
  },
  VK_KHR_shader_float_controls2: {
    features: features(vk.VkPhysicalDeviceShaderFloatControls2Features, 'shaderFloatControls2'),
  },
  VK_KHR_shader_subgroup_rotate: {
    features: features(
      vk.VkPhysicalDeviceShaderSubgroupRotateFeatures,
      'shaderSubgroupRotate',
      'shaderSubgroupRotateClustered',
    ),
  },
  VK_EXT_host_image_copy: {
    features: features(vk.VkPhysicalDeviceHostImageCopyFeatures, 'hostImageCopy'),
    properties: [vk.VkPhysicalDeviceHostImageCopyProperties],
  },
  VK_KHR_dynamic_rendering_local_read: {
    features: features(
      vk.VkPhysicalDeviceDynamicRenderingLocalReadFeatures,
      'dynamicRenderingLocalRead',
    ),
  },
  VK_KHR_index_type_uint8: {
    features: features(vk.VkPhysicalDeviceIndexTypeUint8Features, 'indexTypeUint8'),
  },
  VK_KHR_line_rasterization: {
    features: features(
      vk.VkPhysicalDeviceLineRasterizationFeatures,
      'rectangularLines',
      'bresenhamLines',
    ),
    properties: [vk.VkPhysicalDeviceLineRasterizationProperties],
  },
  VK_KHR_vertex_attribute_divisor: {
    features: features(
      vk.VkPhysicalDeviceVertexAttributeDivisorFeatures,
      'vertexAttributeInstanceRateDivisor',
      'vertexAttributeInstanceRateZeroDivisor',
    ),
    properties: [vk.VkPhysicalDeviceVertexAttributeDivisorProperties],
  },
  VK_KHR_global_priority: {
    features: features(vk.VkPhysicalDeviceGlobalPriorityQueryFeatures, 'globalPriorityQuery'),
  },
  VK_KHR_load_store_op_none: {},
  VK_KHR_maintenance5: {
    features: features(vk.VkPhysicalDeviceMaintenance5Features, 'maintenance5'),
    properties: [vk.VkPhysicalDeviceMaintenance5Properties],
  },
  VK_KHR_maintenance6: {
    features: features(vk.VkPhysicalDeviceMaintenance6Features, 'maintenance6'),
    properties: [vk.VkPhysicalDeviceMaintenance6Properties],
  },
  VK_EXT_pipeline_robustness: {
    features: features(vk.VkPhysicalDevicePipelineRobustnessFeatures, 'pipelineRobustness'),
    properties: [vk.VkPhysicalDevicePipelineRobustnessProperties],
  },
  VK_KHR_map_memory2: {},
  VK_KHR_push_descriptor: { properties: [vk.VkPhysicalDevicePushDescriptorProperties] },
};
