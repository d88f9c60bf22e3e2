// What the name of an uncompressed format says about it.
import { VkFormat, VkImageAspect } from '../abi/generated/vulkan.ts';

function channelBits(format: VkFormat): [channel: string, bits: number][] {
  const matches = VkFormat[format].replace(/_PACK\d+/, '').matchAll(/([RGBADSEX])(\d+)/g);
  return [...matches].map(([, channel, bits]) => [channel, Number(bits)]);
}

export function aspectsOf(format: VkFormat): VkImageAspect {
  const channels = channelBits(format).map(([channel]) => channel);
  const depth = channels.includes('D') ? VkImageAspect.DEPTH : 0;
  const stencil = channels.includes('S') ? VkImageAspect.STENCIL : 0;
  return depth | stencil || VkImageAspect.COLOR;
}

/** The bytes that one texel of an aspect takes in a buffer. */
export function texelBytes(format: VkFormat, aspect = VkImageAspect.COLOR): number {
  if (aspect === VkImageAspect.STENCIL) return 1;
  if (aspect === VkImageAspect.DEPTH) return VkFormat[format].startsWith('D16') ? 2 : 4;
  return channelBits(format).reduce((sum, [, bits]) => sum + bits, 0) / 8;
}
