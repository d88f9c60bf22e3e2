// Blends the texels of a footprint into one colour.
import { type VkFormat, VkSamplerReductionMode } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Packed } from '../../ir/ops.ts';
import { decodeTexel, defaultComponent } from '../format/codec.ts';
import { type FormatInfo, formatInfo, hasByteChannels } from '../format/info.ts';
import { srgbPairsToLinear } from '../format/srgb.ts';
import type { Axis } from './addressing.ts';
import type { Footprint } from './footprint.ts';

const EVEN_BYTES = 0x00ff00ff;
/** What a channel of 255 filters to. */
const PACKED_ONE = 255 * 256;

export interface Filter {
  readonly format: VkFormat;
  readonly reduction: VkSamplerReductionMode;
  /** Turns a depth into 0 or 1 before it is weighed. */
  readonly compare?: (depth: Node) => Node;
}

/** Whether texels can be infinite or NaN, which a weight of zero would not cancel. */
export function isUnbounded({ format, compare }: Filter): boolean {
  const { numeric } = formatInfo(format);
  return !compare && (numeric === 'sfloat' || numeric === 'ufloat');
}

export function decodeForFilter(b: Builder, filter: Filter, words: readonly Node[]): Node[] {
  const rgba = decodeTexel(b, filter.format, words);
  return filter.compare ? [filter.compare(rgba[0]), ...rgba.slice(1)] : rgba;
}

/** The minimum or the maximum, as `reduction` says. */
export function extremum(b: Builder, reduction: VkSamplerReductionMode, x: Node, y: Node): Node {
  return reduction === VkSamplerReductionMode.MIN ? b.min(x, y) : b.max(x, y);
}

function mixer(b: Builder, filter: Filter, weight: Node): (first: Node, second: Node) => Node {
  const averages = filter.reduction === VkSamplerReductionMode.WEIGHTED_AVERAGE;
  if (averages && !isUnbounded(filter)) {
    return (first, second) => b.fma(b.sub(second, first), weight, first);
  }
  const counts = b.gt(weight, 0);
  const rest = b.sub(1, weight);
  return (first, second) => {
    const mixed = averages
      ? b.fma(second, weight, b.mul(first, rest))
      : extremum(b, filter.reduction, first, second);
    return b.select(counts, mixed, first);
  };
}

function pairwise<T>(items: readonly T[], merge: (first: T, second: T) => T): T[] {
  return items.flatMap((item, index) => (index & 1 ? [] : [merge(item, items[index + 1])]));
}

/** Whether a linear filter takes the first two of so many axes in fixed point. */
export function filtersBytes({ format, reduction, compare }: Filter, axes: number): boolean {
  const averages = reduction === VkSamplerReductionMode.WEIGHTED_AVERAGE && !compare;
  return axes > 1 && averages && hasByteChannels({ ...formatInfo(format), srgb: false });
}

/** Blends pairs of texels, each as two vectors of 16-bit fields, by the low byte of `weight`. */
function mixFields(b: Builder, texels: readonly Node[][], weight: Node): Node[][] {
  const share = b.shuffleBytes(weight, (byte) => (byte & 1 ? byte & ~3 : -1));
  return pairwise(texels, (first, second) =>
    first.map((fields, index) => {
      const kept = b.sub(fields, b.packed(Packed.MulHighU16, fields, share));
      return b.add(kept, b.packed(Packed.MulHighU16, second[index], share));
    }),
  );
}

/**
 * Filters a 2×2 footprint two channels at a time. Gives the even and the odd bytes of the texel as
 * 8.8 fixed point. Equal texels, and weights of zero, are exact.
 */
export function filterBytes(b: Builder, footprint: Footprint, axes: readonly Axis[]): Node[][] {
  const right = b.shuffleBytes(axes[0].weight!, (byte) => (byte & 1 ? -1 : byte & ~3));
  const left = b.packed(Packed.Sub16, 0x01000100, right);
  const texels = footprint.map(([word]) => [
    b.and(word, EVEN_BYTES),
    b.packedShift(Packed.ShrU16, word, 8),
  ]);
  const rows = pairwise(texels, (first, second) =>
    first.map((half, index) =>
      b.add(b.packed(Packed.MulLow16, half, left), b.packed(Packed.MulLow16, second[index], right)),
    ),
  );
  return mixFields(b, rows, axes[1].weight!);
}

/** As `filterBytes`, but decodes first, and gives 16-bit UNORM. Alpha is always the last byte. */
function filterSrgbBytes(b: Builder, footprint: Footprint, axes: readonly Axis[]): Node[][] {
  const texels = footprint.map(([word]) =>
    [0, 1].map((odd) =>
      srgbPairsToLinear(
        b,
        b.shuffleBytes(word, (byte) => (byte & ~1) + odd),
        odd === 1,
      ),
    ),
  );
  return mixFields(b, mixFields(b, texels, axes[0].weight!), axes[1].weight!);
}

function unpackFiltered(b: Builder, info: FormatInfo, halves: readonly Node[]): Node[] {
  return info.channels.map((channel, index) => {
    if (!channel) return defaultComponent(b, false, index);
    const half = halves[(channel.shift >> 3) & 1];
    const fixed = channel.shift & 16 ? b.shrU(half, 16) : b.and(half, 0xffff);
    return b.mul(b.toFloat(fixed), 1 / (info.srgb ? 0xffff : PACKED_ONE));
  });
}

/** Red, green, blue and alpha, as `decodeTexel` gives them. */
export function filterFootprint(
  b: Builder,
  filter: Filter,
  footprint: Footprint,
  axes: readonly Axis[],
): Node[] {
  const info = formatInfo(filter.format);
  const packed = footprint.length > 1 && filtersBytes(filter, axes.length);
  let colours = packed
    ? (info.srgb ? filterSrgbBytes : filterBytes)(b, footprint, axes).map((halves) =>
        unpackFiltered(b, info, halves),
      )
    : footprint.map((words) => decodeForFilter(b, filter, words));
  for (const { weight } of axes.slice(packed ? 2 : 0)) {
    if (!weight) continue;
    const mix = mixer(b, filter, weight);
    colours = pairwise(colours, (first, second) =>
      first.map((value, index) => (info.channels[index] ? mix(value, second[index]) : value)),
    );
  }
  return colours[0];
}
