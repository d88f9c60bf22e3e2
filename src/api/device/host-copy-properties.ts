import {
  VkImageLayout,
  type VkPhysicalDeviceHostImageCopyProperties,
} from '../../abi/generated/vulkan.ts';
import { writeI32 } from '../../abi/memory.ts';
import type { Members, Struct } from '../../abi/struct.ts';
import { PIPELINE_CACHE_UUID } from './identity.ts';

/** Layouts change nothing in memory, so all of them will do. */
const LAYOUTS = [
  VkImageLayout.GENERAL,
  VkImageLayout.COLOR_ATTACHMENT_OPTIMAL,
  VkImageLayout.DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
  VkImageLayout.DEPTH_STENCIL_READ_ONLY_OPTIMAL,
  VkImageLayout.SHADER_READ_ONLY_OPTIMAL,
  VkImageLayout.TRANSFER_SRC_OPTIMAL,
  VkImageLayout.TRANSFER_DST_OPTIMAL,
  VkImageLayout.PREINITIALIZED,
  VkImageLayout.DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
  VkImageLayout.DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
  VkImageLayout.DEPTH_ATTACHMENT_OPTIMAL,
  VkImageLayout.DEPTH_READ_ONLY_OPTIMAL,
  VkImageLayout.STENCIL_ATTACHMENT_OPTIMAL,
  VkImageLayout.STENCIL_READ_ONLY_OPTIMAL,
  VkImageLayout.READ_ONLY_OPTIMAL,
  VkImageLayout.ATTACHMENT_OPTIMAL,
  VkImageLayout.PRESENT_SRC_KHR,
  VkImageLayout.ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT,
];

/** Gives how many layouts it wrote, or without an address how many there are. */
function listLayouts(address: number, capacity: number): number {
  if (address === 0) return LAYOUTS.length;
  const layouts = LAYOUTS.slice(0, capacity);
  layouts.forEach((layout, index) => writeI32(address + 4 * index, layout));
  return layouts.length;
}

/** Fills in the lists of a struct that has them, and gives the values of its host copy members. */
export function hostCopyProperties(
  struct: Struct,
): Members<VkPhysicalDeviceHostImageCopyProperties> {
  if (!('pCopySrcLayouts' in struct)) return {};
  const view = struct as VkPhysicalDeviceHostImageCopyProperties;
  const { pCopySrcLayouts, pCopyDstLayouts } = view;
  return {
    pCopySrcLayouts,
    pCopyDstLayouts,
    copySrcLayoutCount: listLayouts(pCopySrcLayouts, view.copySrcLayoutCount),
    copyDstLayoutCount: listLayouts(pCopyDstLayouts, view.copyDstLayoutCount),
    optimalTilingLayoutUUID: PIPELINE_CACHE_UUID,
    identicalMemoryTypeRequirements: true,
  };
}
