// BC1 to BC5: each texel picks from a palette between two endpoints. A palette's entries are lanes.
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Type } from '../../../ir/types.ts';
import {
  type Block,
  type Decoder,
  field,
  pack,
  repeating,
  signExtend,
  widenToByte,
} from './block.ts';

/** Gives the value of each texel, which are numbered row by row. */
type Texels = (texel: Node) => Node;

const RGB565 = [
  { shift: 11, bits: 5 },
  { shift: 5, bits: 6 },
  { shift: 0, bits: 5 },
];

/** `shares` holds the second endpoint's share in each entry. */
function ramp(b: Builder, [first, second]: readonly Node[], shares: Node): Node {
  return b.fma(b.toFloat(b.sub(second, first)), shares, b.toFloat(first));
}

/** The RGBA of a colour block. Only BC1 has alpha here, and the mode with three colours. */
function colours(b: Builder, block: Block, start: number): Texels {
  const isBc1 = block.info.compression === 'BC1';
  const endpoints = [block.bits(start, 16), block.bits(start + 16, 16)];
  const hasFour = isBc1 ? b.gt(endpoints[0], endpoints[1]) : b.bool(true);
  const shares = b.select(
    hasFour,
    repeating(b, Type.VF32, [0, 1, 1 / 3, 2 / 3]),
    repeating(b, Type.VF32, [0, 1, 1 / 2, 0]),
  );
  const rgb = RGB565.map(({ shift, bits }) => {
    const ends = endpoints.map((colour) => widenToByte(b, field(b, colour, shift, bits), bits));
    return b.roundToInt(ramp(b, ends, shares));
  });
  const four = pack(b, 8, isBc1 ? [...rgb, b.i32(255)] : rgb);
  const palette = b.select(hasFour, four, b.and(four, repeating(b, Type.VI32, [-1, -1, -1, 0])));
  const indices = b.load(Type.I32, block.address, start / 8 + 4);
  return (texel) => b.permute(palette, b.shrU(indices, b.shl(texel, 1)));
}

/** One channel with three bits for each texel, as an integer whose largest value is `largest`. */
function channel(b: Builder, block: Block, start: number, largest: number): Texels {
  const signed = block.info.numeric === 'snorm';
  const [lowest, highest] = signed ? [-127, 127] : [0, 255];
  const stored = [block.bits(start, 8), block.bits(start + 8, 8)].map((end) =>
    signed ? signExtend(b, end, 8) : end,
  );
  const ends = stored.map((end) => b.max(end, lowest));
  const steps = (count: number): Node =>
    ramp(
      b,
      ends,
      b.lanes(Type.VF32, (lane) => (lane < 2 ? lane : (lane - 1) / count)),
    );
  const limits = repeating(b, Type.VF32, [lowest, highest]);
  const withLimits = b.select(b.lt(b.laneIndex(), 6), steps(5), limits);
  const values = b.select(b.gt(stored[0], stored[1]), steps(7), withLimits);
  const palette = b.and(b.roundToInt(b.mul(values, largest / highest)), 0xffff);
  const halves = [block.bits(start + 16, 24), block.bits(start + 40, 24)];
  return (texel) => {
    const indices = b.select(b.lt(texel, 8), halves[0], halves[1]);
    return b.permute(palette, b.shrU(indices, b.mul(b.and(texel, 7), 3)));
  };
}

function texelsOf(b: Builder, block: Block): Texels {
  const { compression, numeric } = block.info;
  if (compression === 'BC1') return colours(b, block, 0);
  if (compression === 'BC4' || compression === 'BC5') {
    const starts = compression === 'BC4' ? [0] : [0, 64];
    const largest = numeric === 'snorm' ? 0x7fff : 0xffff;
    const channels = starts.map((start) => channel(b, block, start, largest));
    return (texel) =>
      pack(
        b,
        16,
        channels.map((each) => each(texel)),
      );
  }
  const rgb = colours(b, block, 64);
  const alpha: Texels =
    compression === 'BC3'
      ? channel(b, block, 0, 255)
      : (texel) => widenToByte(b, block.bits(b.shl(texel, 2), 4), 4);
  return (texel) => pack(b, 24, [rgb(texel), alpha(texel)]);
}

export const paletteDecoder: Decoder = {
  tables: () => ({}),
  decode(b, block) {
    const texels = texelsOf(b, block);
    block.write((x, y) => [texels(b.mulAdd(y, 4, x))]);
  },
};
