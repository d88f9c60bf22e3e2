// What a subpass and a dynamic render pass instance both come down to.
import {
  type VkClearValue,
  VkImageAspect,
  type VkRect2D,
  type VkResolveMode,
} from '../../abi/generated/vulkan.ts';
import { readU32 } from '../../abi/memory.ts';
import { packClearValue } from '../../kernels/format/clear-value.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import type { Rectangle } from '../../queue/graphics/draw-state.ts';
import type { PassTarget } from '../../queue/graphics/pass-encoder.ts';
import type { ImageView } from '../images/image-view.ts';

export interface Clear {
  readonly surface: Surface;
  readonly texel: readonly number[];
  readonly viewMask: number;
}

export interface Resolve {
  readonly source: Surface;
  readonly target: Surface;
  readonly mode: VkResolveMode;
}

export interface Subpass extends PassTarget {
  readonly clears: readonly Clear[];
  readonly resolves: readonly Resolve[];
}

export function rectangleOf({ offset, extent }: VkRect2D): Rectangle {
  return { x: offset.x, y: offset.y, width: extent.width, height: extent.height };
}

/** Null where there is no view, or its format lacks the aspect. */
export function surfaceOf(view: ImageView | undefined, aspect: VkImageAspect): Surface | null {
  return view && formatInfo(view.format).aspects & aspect ? view.surface(aspect) : null;
}

export function clearTexel(surface: Surface, aspect: VkImageAspect, value: VkClearValue): number[] {
  const words = [0, 1, 2, 3].map((index) => readU32(value.address + index * 4));
  return packClearValue(surface.format, aspect === VkImageAspect.STENCIL ? words.slice(1) : words);
}
