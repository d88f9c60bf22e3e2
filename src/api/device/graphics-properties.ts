// The properties of the rasterizer's extensions.
import type * as vk from '../../abi/generated/vulkan.ts';
import type { Members } from '../../abi/struct.ts';
import {
  MAX_FEEDBACK_BUFFERS,
  MAX_FEEDBACK_BYTES,
  MAX_STREAMS,
} from '../../kernels/graphics/limits.ts';
import { SHADER_BINARY_VERSION } from '../pipelines/shader-binary.ts';
import { MAX_VARYING_COMPONENTS } from './limits.ts';

export const GRAPHICS_PROPERTIES: Members<
  vk.VkPhysicalDeviceExtendedDynamicState3PropertiesEXT &
    vk.VkPhysicalDeviceGraphicsPipelineLibraryPropertiesEXT &
    vk.VkPhysicalDeviceMultiDrawPropertiesEXT &
    vk.VkPhysicalDeviceProvokingVertexPropertiesEXT &
    vk.VkPhysicalDeviceShaderObjectPropertiesEXT &
    vk.VkPhysicalDeviceTransformFeedbackPropertiesEXT
> = {
  dynamicPrimitiveTopologyUnrestricted: true,
  graphicsPipelineLibraryFastLinking: true,
  graphicsPipelineLibraryIndependentInterpolationDecoration: true,
  maxMultiDrawCount: 2048,
  provokingVertexModePerPipeline: true,
  transformFeedbackPreservesTriangleFanProvokingVertex: true,
  // The same in every build, since binaries hold no machine code.
  shaderBinaryUUID: [...'Scoria SPIR-V SO'].map((letter) => letter.charCodeAt(0)),
  shaderBinaryVersion: SHADER_BINARY_VERSION,
  maxTransformFeedbackStreams: MAX_STREAMS,
  maxTransformFeedbackBuffers: MAX_FEEDBACK_BUFFERS,
  maxTransformFeedbackBufferSize: MAX_FEEDBACK_BYTES,
  maxTransformFeedbackStreamDataSize: MAX_VARYING_COMPONENTS * 4,
  maxTransformFeedbackBufferDataSize: MAX_VARYING_COMPONENTS * 4,
  maxTransformFeedbackBufferDataStride: 2048,
  transformFeedbackQueries: true,
  transformFeedbackRasterizationStreamSelect: true,
  transformFeedbackDraw: true,
};
