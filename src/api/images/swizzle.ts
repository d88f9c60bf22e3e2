import { type VkComponentMapping, VkComponentSwizzle } from '../../abi/generated/vulkan.ts';
import { SWIZZLE_ONE, SWIZZLE_ZERO } from '../../kernels/image/state.ts';

/** For red, green, blue and alpha, the source that a view's key names. */
export function readSwizzle({ r, g, b, a }: VkComponentMapping): number[] {
  return [r, g, b, a].map((swizzle, own) => {
    if (swizzle === VkComponentSwizzle.IDENTITY) return own;
    if (swizzle === VkComponentSwizzle.ZERO) return SWIZZLE_ZERO;
    return swizzle === VkComponentSwizzle.ONE ? SWIZZLE_ONE : swizzle - VkComponentSwizzle.R;
  });
}
