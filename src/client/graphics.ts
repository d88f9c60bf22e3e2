import * as vk from '../abi/generated/client.ts';
import {
  VkCompareOp,
  VkDynamicState,
  VkFormat,
  VkImageAspect,
  VkPipelineBindPoint,
  VkPipelineRenderingCreateInfo,
  VkPrimitiveTopology,
  VkShaderStage,
  VkVertexInputRate,
  type VkPipelineColorBlendAttachmentState,
  type VkPipelineColorBlendStateCreateInfo,
  type VkPipelineDepthStencilStateCreateInfo,
  type VkPipelineInputAssemblyStateCreateInfo,
  type VkPipelineMultisampleStateCreateInfo,
  type VkPipelineRasterizationStateCreateInfo,
  type VkPipelineVertexInputStateCreateInfo,
} from '../abi/generated/vulkan.ts';
import type { Members } from '../abi/struct.ts';
import { struct } from './calls.ts';
import { texelBytes } from './formats.ts';
import type { Gpu } from './gpu.ts';
import { createStage, Pipeline, type PipelineOptions } from './pipeline.ts';
import { firstAttachment, type Targets } from './rendering.ts';

const ALL_CHANNELS = 0b1111;

const STAGES = [
  ['vertex', VkShaderStage.VERTEX],
  ['control', VkShaderStage.TESSELLATION_CONTROL],
  ['evaluation', VkShaderStage.TESSELLATION_EVALUATION],
  ['geometry', VkShaderStage.GEOMETRY],
  ['fragment', VkShaderStage.FRAGMENT],
] as const;

/** One vertex buffer of tightly packed attributes. Locations count on from buffer to buffer. */
export interface VertexLayout {
  attributes: VkFormat[];
  perInstance?: boolean;
}

/**
 * Fixed-function state, as overrides of: a triangle list, no culling, no blending, and a "less"
 * depth test with writes if there is a depth attachment. Viewport and scissor are dynamic.
 */
export interface GraphicsState extends PipelineOptions {
  flags?: number;
  vertexLayouts?: VertexLayout[];
  inputAssembly?: Members<VkPipelineInputAssemblyStateCreateInfo>;
  rasterization?: Members<VkPipelineRasterizationStateCreateInfo>;
  multisample?: Members<VkPipelineMultisampleStateCreateInfo>;
  depthStencil?: Members<VkPipelineDepthStencilStateCreateInfo>;
  /** For every colour attachment. */
  blend?: Members<VkPipelineColorBlendAttachmentState>;
  colorBlend?: Members<VkPipelineColorBlendStateCreateInfo>;
  /** For a patch list. */
  patchSize?: number;
  dynamicStates?: VkDynamicState[];
  /** For a pipeline that runs in a render pass object instead of in `render`. */
  renderPass?: number;
  subpass?: number;
}

export interface GraphicsOptions extends GraphicsState {
  vertex: Uint32Array;
  control?: Uint32Array;
  evaluation?: Uint32Array;
  geometry?: Uint32Array;
  fragment?: Uint32Array;
}

function vertexInput(layouts: VertexLayout[]): Members<VkPipelineVertexInputStateCreateInfo> {
  const attributes: { location: number; binding: number; format: VkFormat; offset: number }[] = [];
  const bindings = layouts.map((layout, binding) => {
    let stride = 0;
    for (const format of layout.attributes) {
      attributes.push({ location: attributes.length, binding, format, offset: stride });
      stride += texelBytes(format);
    }
    const inputRate = layout.perInstance ? VkVertexInputRate.INSTANCE : VkVertexInputRate.VERTEX;
    return { binding, stride, inputRate };
  });
  return { pVertexBindingDescriptions: bindings, pVertexAttributeDescriptions: attributes };
}

function renderingInfo({ colors = [], depth, viewMask }: Targets): VkPipelineRenderingCreateInfo {
  const formatWith = (aspect: VkImageAspect): VkFormat =>
    depth && depth.image.aspects & aspect ? depth.image.format : VkFormat.UNDEFINED;
  return struct(VkPipelineRenderingCreateInfo, {
    viewMask,
    pColorAttachmentFormats: colors.map(({ image }) => image.format),
    depthAttachmentFormat: formatWith(VkImageAspect.DEPTH),
    stencilAttachmentFormat: formatWith(VkImageAspect.STENCIL),
  });
}

/** A pipeline for these targets, or for any others of the same formats and sample count. */
export function graphicsPipeline(gpu: Gpu, targets: Targets, options: GraphicsOptions): Pipeline {
  const { vertexLayouts = [], dynamicStates = [] } = options;
  const pStages = STAGES.flatMap(([name, stage]) => {
    const code = options[name];
    return code ? [createStage(gpu, stage, code, options)] : [];
  });
  const blend = { colorWriteMask: ALL_CHANNELS, ...options.blend };

  const info = {
    pNext: renderingInfo(targets),
    flags: options.flags,
    pStages,
    pVertexInputState: vertexInput(vertexLayouts),
    pInputAssemblyState: { topology: VkPrimitiveTopology.TRIANGLE_LIST, ...options.inputAssembly },
    pTessellationState: { patchControlPoints: options.patchSize ?? 1 },
    pViewportState: { viewportCount: 1, scissorCount: 1 },
    pRasterizationState: { lineWidth: 1, ...options.rasterization },
    pMultisampleState: {
      rasterizationSamples: firstAttachment(targets).image.samples,
      ...options.multisample,
    },
    pDepthStencilState: {
      depthTestEnable: true,
      depthWriteEnable: true,
      depthCompareOp: VkCompareOp.LESS,
      ...options.depthStencil,
    },
    pColorBlendState: { pAttachments: targets.colors?.map(() => blend), ...options.colorBlend },
    pDynamicState: {
      pDynamicStates: [VkDynamicState.VIEWPORT, VkDynamicState.SCISSOR, ...dynamicStates],
    },
    renderPass: options.renderPass,
    subpass: options.subpass,
  };
  const create = (layout: number): number =>
    vk.createGraphicsPipelines(gpu.device, options.cache ?? 0, [{ ...info, layout }])[0];
  return new Pipeline(gpu, VkPipelineBindPoint.GRAPHICS, options, create);
}
