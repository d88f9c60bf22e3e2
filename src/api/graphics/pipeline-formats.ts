import {
  type VkFormat,
  type VkGraphicsPipelineCreateInfo,
  VkImageAspect,
  VkPipelineRenderingCreateInfo,
} from '../../abi/generated/vulkan.ts';
import { aspectFormat, findFormat } from '../../kernels/format/info.ts';
import type { PassFormats } from '../../queue/graphics/program.ts';
import { lookupOptional } from '../object.ts';
import { RenderPass } from './render-pass.ts';

const { DEPTH, STENCIL } = VkImageAspect;

type Given = VkFormat | undefined;

function describe(colors: readonly Given[], depth: Given, stencil: Given): PassFormats {
  const has = (format: Given, aspect: VkImageAspect): format is VkFormat =>
    format !== undefined && ((findFormat(format)?.aspects ?? 0) & aspect) !== 0;
  return {
    colors: colors.map((format) => format || null),
    locations: [],
    depth: has(depth, DEPTH) ? aspectFormat(depth, DEPTH) : null,
    stencil: has(stencil, STENCIL),
    samples: 0,
  };
}

/** The attachments that a pipeline is made for. Its own state has the sample count. */
export function pipelineFormats(info: VkGraphicsPipelineCreateInfo): PassFormats {
  const pass = lookupOptional(RenderPass, info.renderPass);
  const subpass = pass?.subpasses[info.subpass];
  if (pass && subpass) {
    const colors = subpass.colors.map((attachment) => pass.formats[attachment]);
    const depthStencil = pass.formats[subpass.depthStencil];
    return describe(colors, depthStencil, depthStencil);
  }
  const rendering = info.next(VkPipelineRenderingCreateInfo);
  return describe(
    rendering?.pColorAttachmentFormats ?? [],
    rendering?.depthAttachmentFormat,
    rendering?.stencilAttachmentFormat,
  );
}
