import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkAttachmentLoadOp,
  type VkExtent2D,
  type VkFormat,
  VkFramebufferCreate,
  type VkFramebufferCreateInfo,
  VkImageAspect,
  type VkRenderPassCreateInfo,
  type VkRenderPassCreateInfo2,
  VkRenderPassMultiviewCreateInfo,
  VkResolveMode,
  VkSubpassDescription2,
  VkSubpassDescriptionDepthStencilResolve,
} from '../../abi/generated/vulkan.ts';
import { ImageView } from '../images/image-view.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';

export const UNUSED_ATTACHMENT = 0xffffffff;

/** A subpass, with attachments as indices into the framebuffer's. */
export interface SubpassDescription {
  readonly viewMask: number;
  readonly inputs: readonly number[];
  readonly colors: readonly number[];
  readonly colorResolves: readonly number[];
  readonly depthStencil: number;
  readonly depthStencilResolve: number;
  readonly depthResolveMode: VkResolveMode;
  readonly stencilResolveMode: VkResolveMode;
}

/** Jobs run in order and images have one layout, so dependencies, layouts and store operations decide nothing. */
export class RenderPass extends VulkanObject {
  /** For each attachment, the aspects that its first use clears. */
  readonly clearedAspects: readonly number[];
  readonly formats: readonly VkFormat[];
  readonly subpasses: readonly SubpassDescription[];

  constructor(info: VkRenderPassCreateInfo | VkRenderPassCreateInfo2) {
    super();
    const { CLEAR } = VkAttachmentLoadOp;
    this.clearedAspects = info.pAttachments.map(
      ({ loadOp, stencilLoadOp }) =>
        (loadOp === CLEAR ? VkImageAspect.COLOR | VkImageAspect.DEPTH : 0) |
        (stencilLoadOp === CLEAR ? VkImageAspect.STENCIL : 0),
    );
    this.formats = info.pAttachments.map(({ format }) => format);
    const viewMasks = info.next(VkRenderPassMultiviewCreateInfo)?.pViewMasks ?? [];
    const indices = (references: readonly { attachment: number }[]): number[] =>
      references.map(({ attachment }) => attachment);
    this.subpasses = info.pSubpasses.map((subpass, index) => {
      const newer = subpass instanceof VkSubpassDescription2 ? subpass : null;
      const resolve = newer?.next(VkSubpassDescriptionDepthStencilResolve);
      return {
        viewMask: newer?.viewMask ?? viewMasks[index] ?? 0,
        inputs: indices(subpass.pInputAttachments),
        colors: indices(subpass.pColorAttachments),
        colorResolves: indices(subpass.pResolveAttachments),
        depthStencil: subpass.pDepthStencilAttachment?.attachment ?? UNUSED_ATTACHMENT,
        depthStencilResolve:
          resolve?.pDepthStencilResolveAttachment?.attachment ?? UNUSED_ATTACHMENT,
        depthResolveMode: resolve?.depthResolveMode ?? VkResolveMode.NONE,
        stencilResolveMode: resolve?.stencilResolveMode ?? VkResolveMode.NONE,
      };
    });
  }
}

export class Framebuffer extends VulkanObject {
  /** Null if the views come when a render pass begins. */
  readonly views: readonly ImageView[] | null;
  readonly layers: number;

  constructor(info: VkFramebufferCreateInfo) {
    super();
    const imageless = info.flags & VkFramebufferCreate.IMAGELESS;
    this.views = imageless ? null : info.pAttachments.map((handle) => lookup(ImageView, handle));
    this.layers = info.layers;
  }
}

function describeGranularity(granularity: VkExtent2D): void {
  granularity.assign({ width: 1, height: 1 });
}

export const renderPassCommands = {
  vkCreateRenderPass(_device, info, pAllocator, pRenderPass) {
    createObject(pAllocator, pRenderPass, () => new RenderPass(info));
  },
  vkCreateRenderPass2(_device, info, pAllocator, pRenderPass) {
    createObject(pAllocator, pRenderPass, () => new RenderPass(info));
  },
  vkDestroyRenderPass: (_device, handle) => destroyObject(RenderPass, handle),
  vkCreateFramebuffer(_device, info, pAllocator, pFramebuffer) {
    createObject(pAllocator, pFramebuffer, () => new Framebuffer(info));
  },
  vkDestroyFramebuffer: (_device, handle) => destroyObject(Framebuffer, handle),
  vkGetRenderAreaGranularity: (_device, _pass, granularity) => describeGranularity(granularity),
  vkGetRenderingAreaGranularity: (_device, _info, granularity) => describeGranularity(granularity),
} satisfies Commands;
