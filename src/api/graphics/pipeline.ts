import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkGraphicsPipelineCreateInfo,
  VkGraphicsPipelineLibraryCreateInfoEXT,
  VkGraphicsPipelineLibraryEXT as Part,
  VkPipelineCreate,
  VkPipelineLibraryCreateInfoKHR,
  VkPipelineRobustnessCreateInfo,
  VkShaderStage,
} from '../../abi/generated/vulkan.ts';
import { defaultCodeState, type DrawState } from '../../queue/graphics/draw-state.ts';
import { LinkedShaders } from '../../queue/graphics/linked-shaders.ts';
import type { ShaderSet } from '../../queue/graphics/program.ts';
import { PipelineLayout } from '../descriptors/pipeline-layout.ts';
import { Device } from '../device/device.ts';
import { lookup, lookupOptional } from '../object.ts';
import { createPipelines, Pipeline, pipelineFlags } from '../pipelines/pipeline.ts';
import { checksBuffers, loadStage } from '../pipelines/stage.ts';
import { readFixedState, type StateMember } from './fixed-state.ts';
import { pipelineFormats } from './pipeline-formats.ts';

type Info = VkGraphicsPipelineCreateInfo;

const VERTEX_INPUT = Part.VERTEX_INPUT_INTERFACE_EXT;
const PRE_RASTERIZATION = Part.PRE_RASTERIZATION_SHADERS_EXT;
const FRAGMENT_SHADER = Part.FRAGMENT_SHADER_EXT;
const FRAGMENT_OUTPUT = Part.FRAGMENT_OUTPUT_INTERFACE_EXT;
const ALL_PARTS = VERTEX_INPUT | PRE_RASTERIZATION | FRAGMENT_SHADER | FRAGMENT_OUTPUT;

/** The parts that the create info itself describes, apart from its libraries. */
function ownParts(info: Info, libraryCount: number): number {
  const named = info.next(VkGraphicsPipelineLibraryCreateInfoEXT);
  if (named) return named.flags;
  return libraryCount > 0 || pipelineFlags(info) & VkPipelineCreate.LIBRARY_KHR ? 0 : ALL_PARTS;
}

function attachmentUse(info: Info, parts: number): { color: boolean; depthStencil: boolean } {
  // A fragment shader library is not told of its attachments, unless by a render pass.
  if (!(parts & FRAGMENT_OUTPUT) && !info.renderPass) return { color: false, depthStencil: true };
  const { colors, depth, stencil } = pipelineFormats(info);
  return { color: colors.some((format) => format), depthStencil: depth !== null || stencil };
}

/** A pipeline or a library. Libraries hold no code, so linking only merges state. */
export class GraphicsPipeline extends Pipeline {
  readonly fixed: Partial<DrawState> = {};
  /** Undefined for a library. */
  readonly linked: LinkedShaders | undefined = undefined;
  private readonly shaders: ShaderSet = {};
  private robustVertices = false;

  constructor(device: Device, info: Info) {
    const handles = info.next(VkPipelineLibraryCreateInfoKHR)?.pLibraries ?? [];
    const libraries = handles.map((handle) => lookup(GraphicsPipeline, handle));
    const inherited = libraries.map(({ layout }) => layout).find(({ sets }) => sets.length > 0);
    super(lookupOptional(PipelineLayout, info.layout) ?? inherited ?? new PipelineLayout([]));
    for (const library of libraries) {
      Object.assign(this.fixed, library.fixed);
      Object.assign(this.shaders, library.shaders);
      this.robustVertices ||= library.robustVertices;
    }
    this.readParts(device, info, ownParts(info, libraries.length));

    if (pipelineFlags(info) & VkPipelineCreate.DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_EXT) {
      this.fixed.depthFeedback = true;
    }

    const { vertex } = this.shaders;
    if (vertex && !(pipelineFlags(info) & VkPipelineCreate.LIBRARY_KHR)) {
      const shaders = { ...this.shaders, vertex };
      this.linked = new LinkedShaders(shaders, this.layout, this.routines, this.robustVertices);
    }
  }

  override precompile(info: Info): void {
    const { fixed } = this;
    const isFixed = fixed.topology !== undefined && fixed.attributes !== undefined;
    // Otherwise the create info need not say what the attachments are.
    const hasFormats = !fixed.rasterizerDiscard && !info.next(VkPipelineLibraryCreateInfoKHR);
    if (!isFixed || !hasFormats) return;
    this.linked?.precompile(pipelineFormats(info), { ...defaultCodeState(), ...fixed });
  }

  /** Pointers that Vulkan says are ignored may be garbage, so each is followed only where it counts. */
  private readParts(device: Device, info: Info, parts: number): void {
    const read = (...members: StateMember[]): void => {
      for (const member of members) Object.assign(this.fixed, readFixedState(info, member));
    };
    const loadShaders = (fragment: boolean): void => {
      for (const stage of info.pStages) {
        if ((stage.stage === VkShaderStage.FRAGMENT) !== fragment) continue;
        const shader = loadStage(device, stage, info);
        this.shaders[shader.info.stage] = shader;
      }
    };
    if (parts & VERTEX_INPUT) read('pVertexInputState', 'pInputAssemblyState');
    if (parts & PRE_RASTERIZATION) {
      read('pRasterizationState');
      loadShaders(false);
      if (this.shaders.control) read('pTessellationState');
    }
    const robustness = info.next(VkPipelineRobustnessCreateInfo);
    if (parts & (VERTEX_INPUT | PRE_RASTERIZATION)) {
      this.robustVertices ||= checksBuffers(
        device,
        robustness ? [robustness.vertexInputs] : undefined,
      );
    }
    if (this.fixed.rasterizerDiscard) return;

    if (parts & PRE_RASTERIZATION) read('pViewportState');
    if (!(parts & (FRAGMENT_SHADER | FRAGMENT_OUTPUT))) return;
    const uses = attachmentUse(info, parts);
    if (parts & FRAGMENT_SHADER) {
      loadShaders(true);
      if (uses.depthStencil) read('pDepthStencilState');
      const { minSampleShading = 0 } = readFixedState(info, 'pMultisampleState');
      this.fixed.minSampleShading = minSampleShading;
    }
    if (parts & FRAGMENT_OUTPUT) {
      const { minSampleShading } = this.fixed;
      read('pMultisampleState');
      this.fixed.minSampleShading ||= minSampleShading ?? 0;
      if (uses.color) read('pColorBlendState');
    }
  }
}

export const graphicsPipelineCommands = {
  vkCreateGraphicsPipelines(handle, cache, _count, pCreateInfos, pAllocator, pPipelines) {
    const device = lookup(Device, handle);
    const construct = (info: Info): Pipeline => new GraphicsPipeline(device, info);
    return createPipelines(cache, pCreateInfos, pAllocator, pPipelines, construct);
  },
} satisfies Commands;
