import { VkFormat } from '../../abi/generated/vulkan.ts';
import { type FormatInfo, formatInfo, LARGEST_SHARED_EXPONENT_VALUE, texelWords } from './info.ts';

const scratch = new DataView(new ArrayBuffer(4));

function floatFromBits(bits: number): number {
  scratch.setUint32(0, bits);
  return scratch.getFloat32(0);
}

/** A NaN gives zero. */
function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value || 0, low), high);
}

function roundToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 ? rounded - (rounded & 1) : rounded;
}

/** The magnitude bits of a float with five bits of exponent. Too large a value is infinite. */
function smallFloat(magnitude: number, mantissaBits: number): number {
  const infinity = 31 << mantissaBits;
  if (Number.isNaN(magnitude)) return infinity | (1 << (mantissaBits - 1));
  const exponent = clamp(Math.floor(Math.log2(magnitude)), -14, 16);
  const mantissa = roundToEven(magnitude * 2 ** (mantissaBits - exponent));
  return Math.min(((exponent + 14) << mantissaBits) + mantissa, infinity);
}

function linearToSrgb(value: number): number {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055;
}

function packField(info: FormatInfo, raw: number, index: number): number {
  const { bits } = info.channels[index]!;
  const value = floatFromBits(raw);
  const largestUnsigned = 2 ** bits - 1;
  const largestSigned = 2 ** (bits - 1) - 1;
  switch (info.numeric) {
    case 'unorm': {
      const unit = clamp(value, 0, 1);
      const encoded = info.srgb && index < 3 ? linearToSrgb(unit) : unit;
      return roundToEven(Math.fround(encoded * largestUnsigned));
    }
    case 'snorm':
      return roundToEven(Math.fround(clamp(value, -1, 1) * largestSigned));
    case 'uscaled':
      return roundToEven(clamp(value, 0, largestUnsigned));
    case 'sscaled':
      return roundToEven(clamp(value, -largestSigned - 1, largestSigned));
    case 'uint':
      return info.format === VkFormat.S8_UINT ? raw : Math.min(raw >>> 0, largestUnsigned);
    case 'sint':
      return clamp(raw | 0, -largestSigned - 1, largestSigned);
    case 'ufloat': {
      const largestFinite = 65536 - 2 ** (20 - bits);
      const finite = Number.isFinite(value) ? Math.min(value, largestFinite) : value;
      return smallFloat(Math.max(finite, 0), bits - 5);
    }
    case 'sfloat':
      return bits === 32 ? raw : ((raw >>> 31) << 15) | smallFloat(Math.abs(value), 10);
  }
}

function packSharedExponent(raw: readonly number[]): number {
  const rgb = raw
    .slice(0, 3)
    .map((bits) => clamp(floatFromBits(bits), 0, LARGEST_SHARED_EXPONENT_VALUE));
  const mantissa = (value: number, exponent: number): number =>
    Math.round(value * 2 ** (24 - exponent));
  let exponent = 0;
  while (mantissa(Math.max(...rgb), exponent) > 511) exponent++;
  const [red, green, blue] = rgb.map((value) => mantissa(value, exponent));
  return (red | (green << 9) | (blue << 18) | (exponent << 27)) >>> 0;
}

/**
 * The unsigned words of a texel of `format`, which has one aspect. `raw` is the four words of a
 * VkClearColorValue, or starts with the bits of a float depth, or with a stencil value.
 */
export function packClearValue(format: VkFormat, raw: readonly number[]): number[] {
  if (format === VkFormat.E5B9G9R9_UFLOAT_PACK32) return [packSharedExponent(raw)];
  const info = formatInfo(format);
  const words = new Array<number>(texelWords(format)).fill(0);
  info.channels.forEach((channel, index) => {
    if (!channel) return;
    const field = packField(info, raw[index], index) & (2 ** channel.bits - 1);
    const at = channel.shift >> 5;
    words[at] = (words[at] | (field << (channel.shift & 31))) >>> 0;
  });
  return words;
}
