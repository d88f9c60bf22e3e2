// Turns a block's colour values into endpoints. Each partition is a lane.
import type { Builder } from '../../../../ir/builder.ts';
import type { Node } from '../../../../ir/node.ts';
import { Type } from '../../../../ir/types.ts';
import { field, signExtend } from '../block.ts';

/** What a block, or a partition, decodes to if it is not valid LDR. */
export const ERROR_COLOUR = [255, 0, 255, 255];

const HDR_MODES = [2, 3, 7, 11, 14, 15];
const GREY_MODES = [0, 1, 4, 5];
const ALPHA_MODES = [4, 5, 10, 12, 13];
/** The second endpoint is an offset from the first. */
const OFFSET_MODES = [5, 9, 13];
const GREY_OFFSET_MODES = [1];
/** The first endpoint is the second, scaled. */
const SCALE_MODES = [6, 10];
/** The endpoints may be stored swapped, with red and green drawn away from blue. */
const CONTRACTING_MODES = [8, 9, 12, 13];

/** The two endpoints of one channel. */
export type Pair = readonly [Node, Node];

/** `starts` holds the index of each partition's first byte in `values`. */
export function decodeEndpoints(b: Builder, modes: Node, values: Node, starts: Node): Pair[] {
  const isOneOf = (list: readonly number[]): Node =>
    b.ne(
      b.and(
        b.shl(1, modes),
        list.reduce((set, mode) => set | (1 << mode), 0),
      ),
      0,
    );
  const choose = (condition: Node, chosen: Pair, other: Pair): Pair => [
    b.select(condition, chosen[0], other[0]),
    b.select(condition, chosen[1], other[1]),
  ];
  const both = (value: number): Pair => [b.i32(value), b.i32(value)];
  const words = [0, 4].map((offset) => b.gather(Type.I32, values, starts, offset));
  const value = (index: number): Node => field(b, words[index >> 2], 8 * (index & 3), 8);

  const pairs = [0, 2, 4, 6].map((index): Pair => {
    const [first, second] = [value(index), value(index + 1)];
    const base = b.or(b.shrU(first, 1), b.and(second, 0x80));
    const moved = b.add(base, signExtend(b, b.shrU(second, 1), 6));
    return choose(isOneOf(OFFSET_MODES), [base, moved], [first, second]);
  });
  const darker = b.or(b.shrU(value(0), 2), b.and(value(1), 0xc0));
  const lighter = b.add(darker, b.and(value(1), 0x3f));
  const grey = choose(isOneOf(GREY_OFFSET_MODES), [darker, lighter], pairs[0]);

  const [isGrey, scales] = [isOneOf(GREY_MODES), isOneOf(SCALE_MODES)];
  const rgb = [0, 1, 2].map((channel) => {
    const scaled = b.shrU(b.mul(value(channel), value(3)), 8);
    return choose(isGrey, grey, choose(scales, [scaled, value(channel)], pairs[channel]));
  });
  const alpha = choose(isGrey, pairs[1], choose(scales, pairs[2], pairs[3]));

  const [firstSum, secondSum] = [0, 1].map((end) =>
    b.add(b.add(rgb[0][end], rgb[1][end]), rgb[2][end]),
  );
  const contracts = b.and(isOneOf(CONTRACTING_MODES), b.lt(secondSum, firstSum));
  return [...rgb, choose(isOneOf(ALPHA_MODES), alpha, both(255))].map((pair, channel) => {
    const contracted = (end: number): Node =>
      channel < 2 ? b.shrS(b.add(pair[end], rgb[2][end]), 1) : pair[end];
    const [first, second] = choose(contracts, [contracted(1), contracted(0)], pair);
    const clamped: Pair = [b.clamp(first, 0, 255), b.clamp(second, 0, 255)];
    return choose(isOneOf(HDR_MODES), both(ERROR_COLOUR[channel]), clamped);
  });
}
