// Expresses a render pass object's subpasses as dynamic rendering does.
import type { RecordedCommands } from '../../abi/generated/commands.ts';
import {
  VkImageAspect,
  VkRenderPassAttachmentBeginInfo,
  type VkRenderPassBeginInfo,
  VkResolveMode,
} from '../../abi/generated/vulkan.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import { ImageView } from '../images/image-view.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { Framebuffer, RenderPass, type SubpassDescription } from './render-pass.ts';
import {
  type Clear,
  clearTexel,
  rectangleOf,
  type Resolve,
  type Subpass,
  surfaceOf,
} from './subpass.ts';

const { COLOR, DEPTH, STENCIL } = VkImageAspect;

function attachmentsOf(subpass: SubpassDescription): number[] {
  const { inputs, colors, colorResolves, depthStencil, depthStencilResolve } = subpass;
  return [...inputs, ...colors, ...colorResolves, depthStencil, depthStencilResolve];
}

/** An attachment is cleared where it is first used, in every view that any subpass uses it in. */
function clearsOf(
  pass: RenderPass,
  subpass: SubpassDescription,
  views: readonly ImageView[],
  info: VkRenderPassBeginInfo,
): Clear[] {
  const values = info.pClearValues;
  return pass.clearedAspects.flatMap((cleared, attachment) => {
    const users = pass.subpasses.filter((each) => attachmentsOf(each).includes(attachment));
    if (users[0] !== subpass) return [];
    const viewMask = users.reduce((all, each) => all | each.viewMask, 0);
    return [COLOR, DEPTH, STENCIL].flatMap((aspect) => {
      const surface = cleared & aspect ? surfaceOf(views[attachment], aspect) : null;
      return surface
        ? [{ surface, texel: clearTexel(surface, aspect, values[attachment]), viewMask }]
        : [];
    });
  });
}

function resolvesOf(subpass: SubpassDescription, views: readonly ImageView[]): Resolve[] {
  const resolve = (
    from: number,
    to: number,
    aspect: VkImageAspect,
    mode: VkResolveMode,
  ): Resolve[] => {
    const source = surfaceOf(views[from], aspect);
    const target = surfaceOf(views[to], aspect);
    if (!source || !target || !mode) return [];
    const isIntegerColor = aspect === COLOR && formatInfo(source.format).integer;
    return [{ source, target, mode: isIntegerColor ? VkResolveMode.SAMPLE_ZERO : mode }];
  };
  const { colors, depthStencil, depthStencilResolve } = subpass;
  return [
    ...subpass.colorResolves.flatMap((to, index) =>
      resolve(colors[index], to, COLOR, VkResolveMode.AVERAGE),
    ),
    ...resolve(depthStencil, depthStencilResolve, DEPTH, subpass.depthResolveMode),
    ...resolve(depthStencil, depthStencilResolve, STENCIL, subpass.stencilResolveMode),
  ];
}

function readSubpasses(info: VkRenderPassBeginInfo): Subpass[] {
  const pass = lookup(RenderPass, info.renderPass);
  const framebuffer = lookup(Framebuffer, info.framebuffer);
  const given = info.next(VkRenderPassAttachmentBeginInfo)?.pAttachments ?? [];
  const views = framebuffer.views ?? given.map((handle) => lookup(ImageView, handle));
  return pass.subpasses.map((subpass) => ({
    area: rectangleOf(info.renderArea),
    layers: framebuffer.layers,
    viewMask: subpass.viewMask,
    colors: subpass.colors.map((attachment) => surfaceOf(views[attachment], COLOR)),
    depth: surfaceOf(views[subpass.depthStencil], DEPTH),
    stencil: surfaceOf(views[subpass.depthStencil], STENCIL),
    clears: clearsOf(pass, subpass, views, info),
    resolves: resolvesOf(subpass, views),
  }));
}

const begin = ({ graphics }: Recorder, info: VkRenderPassBeginInfo): void =>
  graphics.begin(readSubpasses(info));
const next = ({ graphics }: Recorder): void => graphics.nextSubpass();
const end = ({ graphics }: Recorder): void => graphics.end();

export const renderPassInstanceCommands = {
  vkCmdBeginRenderPass: begin,
  vkCmdBeginRenderPass2: begin,
  vkCmdNextSubpass: next,
  vkCmdNextSubpass2: next,
  vkCmdEndRenderPass: end,
  vkCmdEndRenderPass2: end,
} satisfies RecordedCommands<Recorder>;
