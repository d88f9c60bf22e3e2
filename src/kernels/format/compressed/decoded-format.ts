import { VkFormat } from '../../../abi/generated/vulkan.ts';
import { formatInfo } from '../info.ts';

/** How many of red, green, blue and alpha a compressed format has. */
export function compressedChannels(format: VkFormat): number {
  const { name } = formatInfo(format);
  if (/^(BC4|EAC_R11_)/.test(name)) return 1;
  if (/^(BC5|EAC)/.test(name)) return 2;
  return /^(BC1_RGB_|BC6H|ETC2_R8G8B8_)/.test(name) ? 3 : 4;
}

/** The format of the copy that a compressed image is decoded into. */
export function decodedFormat(format: VkFormat): VkFormat {
  const { compression, numeric, srgb } = formatInfo(format);
  const signed = numeric === 'snorm';
  if (compression === 'BC6H') return VkFormat.R16G16B16A16_SFLOAT;
  switch (compressedChannels(format)) {
    case 1:
      return signed ? VkFormat.R16_SNORM : VkFormat.R16_UNORM;
    case 2:
      return signed ? VkFormat.R16G16_SNORM : VkFormat.R16G16_UNORM;
    default:
      return srgb ? VkFormat.R8G8B8A8_SRGB : VkFormat.R8G8B8A8_UNORM;
  }
}

/** The other format of the same class, if it decodes the same blocks to different bits. */
export function differentTwin(format: VkFormat): VkFormat | undefined {
  const { compression } = formatInfo(format);
  if (!['BC4', 'BC5', 'BC6H', 'EAC'].includes(compression!)) return undefined;
  // Compressed formats are numbered in pairs, and each pair starts with an odd number.
  return format & 1 ? format + 1 : format - 1;
}
