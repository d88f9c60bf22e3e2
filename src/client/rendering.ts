import * as vk from '../abi/generated/client.ts';
import {
  VkAttachmentLoadOp,
  VkImageAspect,
  VkImageLayout,
  VkResolveMode,
  type VkClearValue,
  type VkRenderingAttachmentInfo,
} from '../abi/generated/vulkan.ts';
import type { Members } from '../abi/struct.ts';
import { barrier } from './gpu.ts';
import type { Image } from './image.ts';

export interface Attachment {
  image: Image;
  /** The view to draw into; by default, of the whole image. */
  view?: number;
  /** Without it, the image's contents are loaded. */
  clear?: Members<VkClearValue>;
  resolve?: Image;
  resolveMode?: VkResolveMode;
}

export interface Targets {
  colors?: Attachment[];
  /** For depth, stencil or both, as its format has them. */
  depth?: Attachment;
  viewMask?: number;
}

export const clearColor = (...float32: number[]): Members<VkClearValue> => ({ color: { float32 } });
export const clearDepth = (depth = 1, stencil = 0): Members<VkClearValue> => ({
  depthStencil: { depth, stencil },
});

export const firstAttachment = ({ colors, depth }: Targets): Attachment => colors?.[0] ?? depth!;

function attachmentInfo(attachment: Attachment): Members<VkRenderingAttachmentInfo> {
  const { image, view, clear, resolve, resolveMode = VkResolveMode.AVERAGE } = attachment;
  return {
    imageView: view ?? image.view(),
    imageLayout: VkImageLayout.GENERAL,
    loadOp: clear ? VkAttachmentLoadOp.CLEAR : VkAttachmentLoadOp.LOAD,
    clearValue: clear,
    resolveMode: resolve && resolveMode,
    resolveImageView: resolve?.view(),
    resolveImageLayout: VkImageLayout.GENERAL,
  };
}

export function coverTarget(commands: number, target: Image): void {
  const { width, height } = target.extent();
  vk.cmdSetViewport(commands, 0, [{ width, height, maxDepth: 1 }]);
  vk.cmdSetScissor(commands, 0, [{ extent: { width, height } }]);
}

/** Records a pass over the whole of the targets, and a barrier after it. */
export function render(commands: number, targets: Targets, draw: () => void): void {
  const { colors = [], depth, viewMask } = targets;
  const { image } = firstAttachment(targets);
  const { width, height } = image.extent();
  const depthInfo = depth && attachmentInfo(depth);
  const has = (aspect: VkImageAspect): boolean => Boolean(depth && depth.image.aspects & aspect);
  vk.cmdBeginRendering(commands, {
    renderArea: { extent: { width, height } },
    layerCount: image.layers,
    viewMask,
    pColorAttachments: colors.map(attachmentInfo),
    pDepthAttachment: has(VkImageAspect.DEPTH) ? depthInfo : null,
    pStencilAttachment: has(VkImageAspect.STENCIL) ? depthInfo : null,
  });
  coverTarget(commands, image);
  draw();
  vk.cmdEndRendering(commands);
  barrier(commands);
}
