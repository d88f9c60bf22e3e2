// Dynamic rendering, and clears within any render pass instance.
import type { RecordedCommands } from '../../abi/generated/commands.ts';
import {
  VkAttachmentLoadOp,
  VkImageAspect,
  VkRendering,
  type VkRenderingAttachmentInfo,
  type VkRenderingInfo,
} from '../../abi/generated/vulkan.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { ImageView } from '../images/image-view.ts';
import { lookupOptional } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import {
  type Clear,
  clearTexel,
  rectangleOf,
  type Resolve,
  type Subpass,
  surfaceOf,
} from './subpass.ts';

/** A suspended instance simply ends without its resolves, and resumes without its clears. */
function readRendering(info: VkRenderingInfo): Subpass {
  const { flags, viewMask } = info;
  const clears: Clear[] = [];
  const resolves: Resolve[] = [];
  const attach = (
    attachment: VkRenderingAttachmentInfo | null,
    aspect: VkImageAspect,
  ): Surface | null => {
    const surface =
      attachment && surfaceOf(lookupOptional(ImageView, attachment.imageView), aspect);
    if (!attachment || !surface) return null;
    if (attachment.loadOp === VkAttachmentLoadOp.CLEAR && !(flags & VkRendering.RESUMING)) {
      clears.push({ surface, texel: clearTexel(surface, aspect, attachment.clearValue), viewMask });
    }
    const mode = attachment.resolveMode;
    if (mode && !(flags & VkRendering.SUSPENDING)) {
      const target = surfaceOf(lookupOptional(ImageView, attachment.resolveImageView), aspect);
      if (target) resolves.push({ source: surface, target, mode });
    }
    return surface;
  };
  return {
    area: rectangleOf(info.renderArea),
    layers: viewMask ? 1 : info.layerCount,
    viewMask,
    colors: info.pColorAttachments.map((color) => attach(color, VkImageAspect.COLOR)),
    depth: attach(info.pDepthAttachment, VkImageAspect.DEPTH),
    stencil: attach(info.pStencilAttachment, VkImageAspect.STENCIL),
    clears,
    resolves,
  };
}

export const renderingCommands = {
  vkCmdBeginRendering: ({ graphics }, info) => graphics.begin([readRendering(info)]),
  vkCmdEndRendering: ({ graphics }) => graphics.end(),

  vkCmdSetRenderingAttachmentLocations({ graphics }, info) {
    graphics.draws.setLocations(info.pColorAttachmentLocations);
  },

  // Input attachments are read through their descriptors, so their indices decide nothing.
  vkCmdSetRenderingInputAttachmentIndices() {},

  vkCmdClearAttachments({ graphics }, _attachmentCount, pAttachments, _rectCount, pRects) {
    const { pass, viewMask } = graphics;
    for (const { aspectMask, colorAttachment, clearValue } of pAttachments) {
      const aspects = [
        [VkImageAspect.COLOR, pass.target.colors[colorAttachment]],
        [VkImageAspect.DEPTH, pass.target.depth],
        [VkImageAspect.STENCIL, pass.target.stencil],
      ] as const;
      for (const [aspect, surface] of aspects) {
        if (!(aspectMask & aspect) || !surface) continue;
        const texel = clearTexel(surface, aspect, clearValue);
        for (const { rect, baseArrayLayer, layerCount } of pRects) {
          const region = {
            area: rectangleOf(rect),
            firstLayer: baseArrayLayer,
            layerCount,
            viewMask,
          };
          pass.clear(surface, region, texel, graphics.draws.condition);
        }
      }
    }
  },
} satisfies RecordedCommands<Recorder>;
