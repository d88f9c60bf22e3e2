import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { type Block, type Decoder, pack, widenToByte } from './block.ts';
import { Partition, type PartitionTable, partitionTables } from './partitions.ts';

/** The number of subsets, and the widths of the fields, in each of the eight modes. */
const MODES = {
  subsets: [3, 2, 3, 2, 1, 1, 1, 2],
  partitionBits: [4, 6, 6, 6, 0, 0, 0, 6],
  rotationBits: [0, 0, 0, 0, 2, 2, 0, 0],
  selectorBits: [0, 0, 0, 0, 1, 0, 0, 0],
  colourBits: [4, 6, 5, 7, 5, 7, 7, 5],
  alphaBits: [0, 0, 0, 0, 6, 8, 7, 5],
  /** A lowest bit for all channels of an endpoint, which a subset's two endpoints may share. */
  parityBits: [1, 1, 0, 1, 0, 0, 1, 1],
  sharesParity: [0, 1, 0, 0, 0, 0, 0, 0],
  indexBits: [3, 3, 2, 2, 2, 2, 4, 2],
  secondIndexBits: [0, 0, 0, 0, 3, 2, 0, 0],
};

type Table = PartitionTable | keyof typeof MODES;

function decodeMode(b: Builder, block: Block<Table>, modeIndex: Node): void {
  const mode = (name: keyof typeof MODES): Node => block.lookUp(name, modeIndex);
  let position = b.add(modeIndex, 1);
  /** Reads `count` fields, of which a lane takes the one numbered `which`. */
  const take = (bits: Node, count = b.i32(1), which = b.i32(0)): Node => {
    const value = block.bits(b.mulAdd(which, bits, position), bits);
    position = b.mulAdd(count, bits, position);
    return value;
  };

  const subsets = mode('subsets');
  const partition = new Partition(b, block, subsets, take(mode('partitionBits')));
  const rotation = take(mode('rotationBits'));
  const swapsIndices = b.ne(take(mode('selectorBits')), 0);
  const ends = b.shl(subsets, 1);
  const widths = [0, 1, 2, 3].map((channel) => mode(channel < 3 ? 'colourBits' : 'alphaBits'));
  const stored = widths.map((bits) => take(bits, ends, b.laneIndex()));
  const [parityBits, shares] = [mode('parityBits'), mode('sharesParity')];
  const parity = take(parityBits, b.shrU(ends, shares), b.shrU(b.laneIndex(), shares));
  const endpoints = stored.map((value, channel) => {
    const bits = b.add(widths[channel], parityBits);
    const widened = widenToByte(b, b.or(b.shl(value, parityBits), parity), bits);
    return b.select(b.eq(widths[channel], 0), 255, widened);
  });

  const [indexBits, secondBits] = [mode('indexBits'), mode('secondIndexBits')];
  const secondStart = b.add(position, b.mulAdd(indexBits, 16, -1));
  block.write((x, y) => {
    const texel = b.mulAdd(y, 4, x);
    const first = partition.weight(texel, position, indexBits);
    const other = b.variable(first);
    b.if(b.ne(secondBits, 0), () => other.set(partition.weight(texel, secondStart, secondBits)));
    const colourWeight = b.select(swapsIndices, other.get(), first);
    const alphaWeight = b.select(swapsIndices, first, other.get());
    const rgba = endpoints.map((pairs, channel) =>
      partition.interpolate(texel, pairs, channel < 3 ? colourWeight : alphaWeight),
    );
    for (let channel = 0; channel < 3; channel++) {
      const swaps = b.eq(rotation, channel + 1);
      const [colour, alpha] = [rgba[channel], rgba[3]];
      rgba[channel] = b.select(swaps, alpha, colour);
      rgba[3] = b.select(swaps, colour, alpha);
    }
    return [pack(b, 8, rgba)];
  });
}

export const bc7Decoder: Decoder<Table> = {
  tables: () => ({ ...partitionTables(), ...MODES }),
  decode(b, block) {
    const firstByte = block.bits(0, 8);
    b.rarely(
      b.eq(firstByte, 0),
      () => block.write(() => [b.i32(0)]),
      () => decodeMode(b, block, b.trailingZeros(firstByte)),
    );
  },
};
