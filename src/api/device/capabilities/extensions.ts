// A feature or an extension belongs in these tables only once it works.
import * as vk from '../../../abi/generated/vulkan.ts';
import { type Extensions, features } from './entries.ts';
import { PROMOTED_EXTENSIONS } from './promoted.ts';

export const DEVICE_EXTENSIONS: Extensions = {
  ...PROMOTED_EXTENSIONS,

  // In no core version.
  VK_EXT_calibrated_timestamps: {},
  VK_EXT_conditional_rendering: {
    features: features(
      vk.VkPhysicalDeviceConditionalRenderingFeaturesEXT,
      'conditionalRendering',
      'inheritedConditionalRendering',
    ),
  },
  VK_EXT_descriptor_buffer: {
    features: features(
      vk.VkPhysicalDeviceDescriptorBufferFeaturesEXT,
      'descriptorBuffer',
      'descriptorBufferImageLayoutIgnored',
      'descriptorBufferPushDescriptors',
    ),
    properties: [vk.VkPhysicalDeviceDescriptorBufferPropertiesEXT],
  },
  VK_EXT_nested_command_buffer: {
    features: features(
      vk.VkPhysicalDeviceNestedCommandBufferFeaturesEXT,
      'nestedCommandBuffer',
      'nestedCommandBufferRendering',
      'nestedCommandBufferSimultaneousUse',
    ),
    properties: [vk.VkPhysicalDeviceNestedCommandBufferPropertiesEXT],
  },
  VK_EXT_robustness2: {
    features: features(
      vk.VkPhysicalDeviceRobustness2FeaturesEXT,
      'robustBufferAccess2',
      'robustImageAccess2',
      'nullDescriptor',
    ),
    properties: [vk.VkPhysicalDeviceRobustness2PropertiesEXT],
  },
  VK_EXT_external_memory_host: { properties: [vk.VkPhysicalDeviceExternalMemoryHostPropertiesEXT] },
  VK_KHR_external_memory_fd: {},
  VK_EXT_load_store_op_none: {},
  VK_EXT_memory_budget: {},
  VK_EXT_mutable_descriptor_type: {
    features: features(
      vk.VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT,
      'mutableDescriptorType',
    ),
  },
  VK_KHR_calibrated_timestamps: {},

  // Shaders.
  VK_KHR_shader_clock: {
    features: features(
      vk.VkPhysicalDeviceShaderClockFeaturesKHR,
      'shaderSubgroupClock',
      'shaderDeviceClock',
    ),
  },
  VK_EXT_shader_atomic_float: {
    features: features(
      vk.VkPhysicalDeviceShaderAtomicFloatFeaturesEXT,
      'shaderBufferFloat32Atomics',
      'shaderBufferFloat32AtomicAdd',
      'shaderBufferFloat64Atomics',
      'shaderBufferFloat64AtomicAdd',
      'shaderSharedFloat32Atomics',
      'shaderSharedFloat32AtomicAdd',
      'shaderSharedFloat64Atomics',
      'shaderSharedFloat64AtomicAdd',
      'shaderImageFloat32Atomics',
      'shaderImageFloat32AtomicAdd',
    ),
  },
  VK_EXT_shader_atomic_float2: {
    features: features(
      vk.VkPhysicalDeviceShaderAtomicFloat2FeaturesEXT,
      'shaderBufferFloat32AtomicMinMax',
      'shaderBufferFloat64AtomicMinMax',
      'shaderSharedFloat32AtomicMinMax',
      'shaderSharedFloat64AtomicMinMax',
    ),
  },
  VK_EXT_shader_replicated_composites: {
    features: features(
      vk.VkPhysicalDeviceShaderReplicatedCompositesFeaturesEXT,
      'shaderReplicatedComposites',
    ),
  },
  VK_EXT_shader_subgroup_ballot: {},
  VK_EXT_shader_subgroup_vote: {},
  VK_GOOGLE_decorate_string: {},
  VK_GOOGLE_hlsl_functionality1: {},
  VK_GOOGLE_user_type: {},
  VK_KHR_shader_maximal_reconvergence: {
    features: features(
      vk.VkPhysicalDeviceShaderMaximalReconvergenceFeaturesKHR,
      'shaderMaximalReconvergence',
    ),
  },
  VK_KHR_shader_quad_control: {
    features: features(vk.VkPhysicalDeviceShaderQuadControlFeaturesKHR, 'shaderQuadControl'),
  },
  VK_KHR_shader_relaxed_extended_instruction: {
    features: features(
      vk.VkPhysicalDeviceShaderRelaxedExtendedInstructionFeaturesKHR,
      'shaderRelaxedExtendedInstruction',
    ),
  },
  VK_KHR_shader_subgroup_uniform_control_flow: {
    features: features(
      vk.VkPhysicalDeviceShaderSubgroupUniformControlFlowFeaturesKHR,
      'shaderSubgroupUniformControlFlow',
    ),
  },
  VK_KHR_workgroup_memory_explicit_layout: {
    features: features(
      vk.VkPhysicalDeviceWorkgroupMemoryExplicitLayoutFeaturesKHR,
      'workgroupMemoryExplicitLayout',
      'workgroupMemoryExplicitLayoutScalarBlockLayout',
      'workgroupMemoryExplicitLayout8BitAccess',
      'workgroupMemoryExplicitLayout16BitAccess',
    ),
  },

  // Rasterization.
  VK_EXT_attachment_feedback_loop_layout: {
    features: features(
      vk.VkPhysicalDeviceAttachmentFeedbackLoopLayoutFeaturesEXT,
      'attachmentFeedbackLoopLayout',
    ),
  },
  VK_EXT_attachment_feedback_loop_dynamic_state: {
    features: features(
      vk.VkPhysicalDeviceAttachmentFeedbackLoopDynamicStateFeaturesEXT,
      'attachmentFeedbackLoopDynamicState',
    ),
  },
  VK_EXT_color_write_enable: {
    features: features(vk.VkPhysicalDeviceColorWriteEnableFeaturesEXT, 'colorWriteEnable'),
  },
  VK_EXT_depth_clip_control: {
    features: features(vk.VkPhysicalDeviceDepthClipControlFeaturesEXT, 'depthClipControl'),
  },
  VK_EXT_depth_clip_enable: {
    features: features(vk.VkPhysicalDeviceDepthClipEnableFeaturesEXT, 'depthClipEnable'),
  },
  VK_EXT_dynamic_rendering_unused_attachments: {
    features: features(
      vk.VkPhysicalDeviceDynamicRenderingUnusedAttachmentsFeaturesEXT,
      'dynamicRenderingUnusedAttachments',
    ),
  },
  VK_EXT_extended_dynamic_state3: {
    features: features(
      vk.VkPhysicalDeviceExtendedDynamicState3FeaturesEXT,
      'extendedDynamicState3TessellationDomainOrigin',
      'extendedDynamicState3DepthClampEnable',
      'extendedDynamicState3PolygonMode',
      'extendedDynamicState3RasterizationSamples',
      'extendedDynamicState3SampleMask',
      'extendedDynamicState3AlphaToCoverageEnable',
      'extendedDynamicState3AlphaToOneEnable',
      'extendedDynamicState3LogicOpEnable',
      'extendedDynamicState3ColorBlendEnable',
      'extendedDynamicState3ColorBlendEquation',
      'extendedDynamicState3ColorWriteMask',
      'extendedDynamicState3RasterizationStream',
      'extendedDynamicState3DepthClipEnable',
      'extendedDynamicState3ProvokingVertexMode',
      'extendedDynamicState3LineRasterizationMode',
      'extendedDynamicState3LineStippleEnable',
      'extendedDynamicState3DepthClipNegativeOneToOne',
    ),
    properties: [vk.VkPhysicalDeviceExtendedDynamicState3PropertiesEXT],
  },
  VK_EXT_graphics_pipeline_library: {
    features: features(
      vk.VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT,
      'graphicsPipelineLibrary',
    ),
    properties: [vk.VkPhysicalDeviceGraphicsPipelineLibraryPropertiesEXT],
  },
  VK_EXT_index_type_uint8: {},
  VK_EXT_line_rasterization: {},
  VK_EXT_multi_draw: {
    features: features(vk.VkPhysicalDeviceMultiDrawFeaturesEXT, 'multiDraw'),
    properties: [vk.VkPhysicalDeviceMultiDrawPropertiesEXT],
  },
  VK_EXT_primitive_topology_list_restart: {
    features: features(
      vk.VkPhysicalDevicePrimitiveTopologyListRestartFeaturesEXT,
      'primitiveTopologyListRestart',
      'primitiveTopologyPatchListRestart',
    ),
  },
  VK_EXT_primitives_generated_query: {
    features: features(
      vk.VkPhysicalDevicePrimitivesGeneratedQueryFeaturesEXT,
      'primitivesGeneratedQuery',
      'primitivesGeneratedQueryWithRasterizerDiscard',
      'primitivesGeneratedQueryWithNonZeroStreams',
    ),
  },
  VK_EXT_provoking_vertex: {
    features: features(
      vk.VkPhysicalDeviceProvokingVertexFeaturesEXT,
      'provokingVertexLast',
      'transformFeedbackPreservesProvokingVertex',
    ),
    properties: [vk.VkPhysicalDeviceProvokingVertexPropertiesEXT],
  },
  VK_EXT_rasterization_order_attachment_access: {
    features: features(
      vk.VkPhysicalDeviceRasterizationOrderAttachmentAccessFeaturesEXT,
      'rasterizationOrderColorAttachmentAccess',
      'rasterizationOrderDepthAttachmentAccess',
      'rasterizationOrderStencilAttachmentAccess',
    ),
  },
  VK_EXT_shader_object: {
    features: features(vk.VkPhysicalDeviceShaderObjectFeaturesEXT, 'shaderObject'),
    properties: [vk.VkPhysicalDeviceShaderObjectPropertiesEXT],
  },
  VK_EXT_shader_stencil_export: {},
  VK_EXT_transform_feedback: {
    features: features(
      vk.VkPhysicalDeviceTransformFeedbackFeaturesEXT,
      'transformFeedback',
      'geometryStreams',
    ),
    properties: [vk.VkPhysicalDeviceTransformFeedbackPropertiesEXT],
  },
  VK_EXT_vertex_attribute_divisor: {
    properties: [vk.VkPhysicalDeviceVertexAttributeDivisorPropertiesEXT],
  },
  VK_EXT_vertex_input_dynamic_state: {
    features: features(
      vk.VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT,
      'vertexInputDynamicState',
    ),
  },
  VK_KHR_pipeline_library: {},

  // Images.
  VK_EXT_border_color_swizzle: {
    features: features(
      vk.VkPhysicalDeviceBorderColorSwizzleFeaturesEXT,
      'borderColorSwizzle',
      'borderColorSwizzleFromImage',
    ),
  },
  VK_EXT_custom_border_color: {
    features: features(
      vk.VkPhysicalDeviceCustomBorderColorFeaturesEXT,
      'customBorderColors',
      'customBorderColorWithoutFormat',
    ),
    properties: [vk.VkPhysicalDeviceCustomBorderColorPropertiesEXT],
  },
  VK_EXT_image_2d_view_of_3d: {
    features: features(
      vk.VkPhysicalDeviceImage2DViewOf3DFeaturesEXT,
      'image2DViewOf3D',
      'sampler2DViewOf3D',
    ),
  },
  VK_EXT_image_view_min_lod: {
    features: features(vk.VkPhysicalDeviceImageViewMinLodFeaturesEXT, 'minLod'),
  },
  VK_EXT_non_seamless_cube_map: {
    features: features(vk.VkPhysicalDeviceNonSeamlessCubeMapFeaturesEXT, 'nonSeamlessCubeMap'),
  },
  VK_EXT_ycbcr_image_arrays: {
    features: features(vk.VkPhysicalDeviceYcbcrImageArraysFeaturesEXT, 'ycbcrImageArrays'),
  },

  // Presentation.
  VK_EXT_swapchain_maintenance1: {
    features: features(
      vk.VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT,
      'swapchainMaintenance1',
    ),
  },
  VK_KHR_present_id: { features: features(vk.VkPhysicalDevicePresentIdFeaturesKHR, 'presentId') },
  VK_KHR_present_wait: {
    features: features(vk.VkPhysicalDevicePresentWaitFeaturesKHR, 'presentWait'),
  },
  VK_KHR_swapchain: {},
  VK_KHR_swapchain_mutable_format: {},
};
