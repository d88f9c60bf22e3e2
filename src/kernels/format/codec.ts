import { VkFormat } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Rounding } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import {
  type Channel,
  type FormatInfo,
  formatInfo,
  LARGEST_SHARED_EXPONENT_VALUE,
  texelWords,
} from './info.ts';
import { linearToSrgb, srgbToLinear } from './srgb.ts';

const LARGEST_HALF = 0x7bff;

function isSigned({ numeric }: FormatInfo): boolean {
  return numeric === 'snorm' || numeric === 'sscaled' || numeric === 'sint';
}

function extractField(b: Builder, words: readonly Node[], channel: Channel, signed: boolean): Node {
  const word = words[channel.shift >> 5];
  const shift = channel.shift & 31;
  const above = 32 - shift - channel.bits;
  if (channel.bits === 32) return word;
  if (signed) return b.shrS(above ? b.shl(word, above) : word, 32 - channel.bits);
  const lowered = shift ? b.shrU(word, shift) : word;
  return above ? b.and(lowered, 2 ** channel.bits - 1) : lowered;
}

/** `field / largest`, by multiplying wherever that still takes `largest` to exactly 1. */
function normalize(b: Builder, field: Node, largest: number): Node {
  const exact = largest < 2 ** 16 && Math.fround(largest * Math.fround(1 / largest)) === 1;
  return exact ? b.mul(b.toFloat(field), 1 / largest) : b.div(b.toFloat(field), largest);
}

function decodeField(b: Builder, info: FormatInfo, field: Node, bits: number): Node {
  switch (info.numeric) {
    case 'unorm':
      return normalize(b, field, 2 ** bits - 1);
    case 'snorm':
      return b.max(normalize(b, field, 2 ** (bits - 1) - 1), -1);
    case 'uscaled':
    case 'sscaled':
      return b.toFloat(field);
    case 'sfloat':
      return bits === 32 ? b.asFloat(field) : b.halfToFloat(field);
    case 'ufloat':
      return b.halfToFloat(b.shl(field, 15 - bits));
    default:
      return field;
  }
}

/** What a format that lacks component `index` reads as. */
export function defaultComponent(b: Builder, integer: boolean, index: number): Node {
  return b.constant(integer ? Type.I32 : Type.F32, index === 3 ? 1 : 0);
}

/**
 * Red, green, blue and alpha of a texel: I32 for integer formats, otherwise linear F32. Depth or
 * stencil is red. Absent components are scalar constants. Bits beyond the texel are ignored.
 */
export function decodeTexel(b: Builder, format: VkFormat, words: readonly Node[]): Node[] {
  const info = formatInfo(format);
  return info.channels.map((channel, index) => {
    if (!channel) return defaultComponent(b, info.integer, index);
    const field = extractField(b, words, channel, isSigned(info));
    if (format === VkFormat.E5B9G9R9_UFLOAT_PACK32) {
      const scale = b.shl(b.add(b.shrU(words[0], 27), 127 - 24), 23);
      return b.mul(b.toFloat(field), b.asFloat(scale));
    }
    const value = decodeField(b, info, field, channel.bits);
    return info.srgb && index < 3 ? srgbToLinear(b, value) : value;
  });
}

/** A half float without its sign and its lowest bits. Finite values stay finite. */
function encodeUnsignedFloat(b: Builder, value: Node, bits: number): Node {
  const dropped = 15 - bits;
  const half = b.and(b.floatToHalf(b.max(0, value), Rounding.TowardZero), 0x7fff);
  const rounded = b.min(b.add(half, 1 << (dropped - 1)), LARGEST_HALF);
  return b.shrU(b.max(half, rounded), dropped);
}

function encodeField(b: Builder, info: FormatInfo, value: Node, index: number): Node {
  const { bits } = info.channels[index]!;
  const mask = 2 ** bits - 1;
  const largest = isSigned(info) ? 2 ** (bits - 1) - 1 : mask;
  if (bits === 32) return b.asInt(value);
  if (info.integer) {
    const integer = b.asInt(value);
    if (!isSigned(info)) return b.minU(integer, largest);
    return b.and(b.clamp(integer, -largest - 1, largest), mask);
  }
  const real = b.asFloat(value);
  switch (info.numeric) {
    case 'unorm': {
      const unit = b.clamp(real, 0, 1);
      return b.roundToInt(b.mul(info.srgb && index < 3 ? linearToSrgb(b, unit) : unit, largest));
    }
    case 'snorm':
      // A NaN passes the clamp, and converts to an integer whose low bits are zero.
      return b.and(b.roundToInt(b.mul(b.min(1, b.max(-1, real)), largest)), mask);
    case 'uscaled':
      return b.roundToInt(b.clamp(real, 0, largest));
    case 'sscaled':
      return b.and(b.roundToInt(b.clamp(real, -largest - 1, largest)), mask);
    case 'ufloat':
      return encodeUnsignedFloat(b, real, bits);
    default:
      return b.floatToHalf(real);
  }
}

function encodeSharedExponent(b: Builder, rgba: readonly Node[]): Node {
  const rgb = rgba
    .slice(0, 3)
    .map((value) => b.clamp(b.asFloat(value), 0, LARGEST_SHARED_EXPONENT_VALUE));
  // Rounding the largest to nine bits may carry into its exponent.
  const largest = b.add(b.asInt(b.max(b.max(rgb[0], rgb[1]), rgb[2])), 1 << 14);
  const exponent = b.max(b.sub(b.shrU(largest, 23), 127 - 16), 0);
  const scale = b.asFloat(b.shl(b.sub(127 + 24, exponent), 23));
  return rgb.reduce(
    (word, value, index) => b.or(word, b.shl(b.toInt(b.fma(value, scale, 0.5)), 9 * index)),
    b.shl(exponent, 27),
  );
}

/**
 * The words of a texel, from components as `decodeTexel` gives them, or their bits. Values are
 * clamped to the format's range. Components that the format lacks are not read.
 */
export function encodeTexel(b: Builder, format: VkFormat, rgba: readonly Node[]): Node[] {
  if (format === VkFormat.E5B9G9R9_UFLOAT_PACK32) return [encodeSharedExponent(b, rgba)];
  const info = formatInfo(format);
  const words = new Array<Node>(texelWords(format));
  info.channels.forEach((channel, index) => {
    if (!channel) return;
    const field = encodeField(b, info, rgba[index], index);
    const placed = channel.shift & 31 ? b.shl(field, channel.shift & 31) : field;
    const at = channel.shift >> 5;
    words[at] = words[at] ? b.or(words[at], placed) : placed;
  });
  return words;
}
