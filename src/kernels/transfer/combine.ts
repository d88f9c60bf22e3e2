// Makes one texel of several, for resolves and for halving an image.
import { type VkFormat, VkResolveMode } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Packed } from '../../ir/ops.ts';
import { decodeTexel, encodeTexel } from '../format/codec.ts';
import { formatInfo, hasByteChannels } from '../format/info.ts';

const EVEN_BYTES = 0x00ff00ff;

type Texels = readonly (readonly Node[])[];

function averageBytes(b: Builder, words: readonly Node[]): Node {
  const half = b.i32((words.length / 2) * 0x00010001);
  const even = words.reduce((sum, word) => b.add(sum, b.and(word, EVEN_BYTES)), half);
  const odd = words.reduce((sum, word) => b.add(sum, b.packedShift(Packed.ShrU16, word, 8)), half);
  const shift = Math.log2(words.length);
  return b.or(b.packedShift(Packed.ShrU16, even, shift), b.and(b.shl(odd, 8 - shift), ~EVEN_BYTES));
}

function averageChannels(b: Builder, format: VkFormat, texels: Texels): Node[] {
  const colours = texels.map((words) => decodeTexel(b, format, words));
  const share = 1 / texels.length;
  const mean = colours.reduce(
    (sums, colour) => sums.map((sum, index) => b.fma(colour[index], share, sum)),
    colours[0].map(() => b.f32(0)),
  );
  return encodeTexel(b, format, mean);
}

/** The mean of 2, 4 or 8 vectors of texels. Equal texels give that very texel. */
export function averageTexels(b: Builder, format: VkFormat, texels: Texels): Node[] {
  if (hasByteChannels(formatInfo(format))) return [averageBytes(b, texels.flat())];
  const [first, ...others] = texels;
  const differs = others
    .flatMap((words) => words.map((word, index) => b.ne(word, first[index])))
    .reduce((either, next) => b.or(either, next));
  const result = first.map((word) => b.variable(word));
  b.if(b.any(differs), () => {
    averageChannels(b, format, texels).forEach((word, index) => {
      result[index].set(b.select(differs, word, first[index]));
    });
  });
  return result.map((word) => word.get());
}

/** The least or the greatest of several depths or stencil values. */
export function extremeTexel(
  b: Builder,
  format: VkFormat,
  mode: VkResolveMode,
  texels: Texels,
): Node[] {
  const { numeric, channels } = formatInfo(format);
  const values = texels.map(([word]) =>
    numeric === 'sfloat' ? b.asFloat(word) : b.and(word, 2 ** channels[0]!.bits - 1),
  );
  const pick = (x: Node, y: Node): Node => (mode === VkResolveMode.MIN ? b.min(x, y) : b.max(x, y));
  return [b.asInt(values.reduce(pick))];
}
