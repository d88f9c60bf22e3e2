// ASTC's LDR profile, to eight bits a channel.
import type { Builder } from '../../../../ir/builder.ts';
import type { Node } from '../../../../ir/node.ts';
import { LANES, Type } from '../../../../ir/types.ts';
import { blend, type Block, type Decoder, field, pack } from '../block.ts';
import { decodeEndpoints, ERROR_COLOUR } from './endpoints.ts';
import { decodeSequence } from './sequence.ts';
import {
  type AstcTable,
  astcTables,
  BLOCK_BITS,
  MAX_COLOUR_VALUES,
  SMALLEST_COLOUR_RANGE,
} from './tables.ts';
import { interpolateWeights, partitioner } from './texels.ts';

const VOID_EXTENT = 0x1fc;
const MAX_PARTITIONS = 4;

/** Leaves the block, which then has the error colour, if `condition` holds. */
type FailIf = (condition: Node) => void;

/** Weights are stored from the block's last bit down. */
function reversedBlock(b: Builder, address: Node): Node {
  let bits = b.shuffleBytes(b.load(Type.VI32, address), (byte) => 15 - byte);
  for (const [width, mask] of [
    [4, 0x0f0f0f0f],
    [2, 0x33333333],
    [1, 0x55555555],
  ]) {
    bits = b.or(b.and(b.shrU(bits, width), mask), b.shl(b.and(bits, mask), width));
  }
  const reversed = b.stackSlot(4 * LANES);
  b.store(reversed, 0, bits);
  return reversed;
}

function voidExtentColour(b: Builder, block: Block<AstcTable>, failIf: FailIf): Node {
  const bounds = [12, 25, 38, 51].map((position) => block.bits(position, 13));
  const unbounded = b.eq(
    bounds.reduce((all, bound) => b.and(all, bound)),
    0x1fff,
  );
  const isEmpty = b.or(b.ge(bounds[0], bounds[1]), b.ge(bounds[2], bounds[3]));
  failIf(b.or(b.ne(block.bits(9, 1), 0), b.andNot(isEmpty, unbounded)));
  return pack(
    b,
    8,
    [72, 88, 104, 120].map((position) => block.bits(position, 8)),
  );
}

/** Each partition's endpoint mode as a lane, and the bit below those that lie under the weights. */
function readEndpointModes(
  b: Builder,
  block: Block<AstcTable>,
  partitions: Node,
  weightBits: Node,
): { modes: Node; end: Node } {
  const single = b.eq(partitions, 1);
  const selector = b.select(single, 0, block.bits(23, 2));
  const shared = b.eq(selector, 0);
  const extraBits = b.select(shared, 0, b.mulAdd(partitions, 3, -4));
  const end = b.sub(b.sub(BLOCK_BITS, weightBits), extraBits);
  const stored = pack(b, 4, [block.bits(25, 4), block.bits(end, extraBits)]);
  const lane = b.laneIndex();
  const classes = b.add(b.sub(selector, 1), field(b, stored, lane, 1));
  const own = pack(b, 2, [field(b, stored, b.mulAdd(lane, 2, partitions), 2), classes]);
  return { modes: b.select(shared, b.select(single, block.bits(13, 4), stored), own), end };
}

function decodeWeighted(b: Builder, block: Block<AstcTable>, failIf: FailIf): void {
  const { info } = block;
  const mode = block.lookUp('modes', block.bits(0, 11));
  const [width, height, planes, weightRange] = [0, 6, 12, 18].map((at) => field(b, mode, at, 6));
  const partitions = b.add(block.bits(11, 2), 1);
  const dual = b.eq(planes, 2);
  failIf(b.or(b.eq(mode, 0), b.and(dual, b.eq(partitions, MAX_PARTITIONS))));
  failIf(b.or(b.gt(width, info.blockWidth), b.gt(height, info.blockHeight)));

  const { modes, end } = readEndpointModes(b, block, partitions, b.shrU(mode, 24));
  let count = b.i32(0);
  let starts = b.constant(Type.VI32, 0);
  for (let partition = 0; partition < MAX_PARTITIONS; partition++) {
    starts = b.insert(starts, partition, count);
    const values = b.mulAdd(b.shrU(b.extract(modes, partition), 2), 2, 2);
    count = b.add(count, b.select(b.gt(partitions, partition), values, 0));
  }
  const start = b.select(b.eq(partitions, 1), 17, 29);
  const colourEnd = b.sub(end, b.select(dual, 2, 0));
  failIf(b.or(b.gt(count, MAX_COLOUR_VALUES), b.lt(colourEnd, start)));
  const range = block.lookUp(
    'colourRanges',
    b.mulAdd(count, BLOCK_BITS / 2, b.sub(colourEnd, start)),
  );
  failIf(b.lt(range, SMALLEST_COLOUR_RANGE));

  const { address } = block;
  const colours = decodeSequence(b, block, {
    address,
    start,
    count,
    range,
    unquantized: 'colours',
  });
  const endpoints = decodeEndpoints(b, modes, colours, starts);
  const weights = decodeSequence(b, block, {
    address: reversedBlock(b, address),
    start: b.i32(0),
    count: b.mul(b.mul(width, height), planes),
    range: weightRange,
    unquantized: 'weights',
  });
  const secondPlaneChannel = b.select(dual, block.bits(colourEnd, 2), -1);
  const partitionAt = partitioner(b, info, block.bits(13, 10), partitions);
  block.write((x, y) => {
    const partition = partitionAt(x, y);
    const [first, second] = interpolateWeights(b, info, { weights, width, height, planes }, x, y);
    const rgba = endpoints.map((pair, channel) => {
      const [low, high] = pair.map((ends) => b.permute(ends, partition));
      return blend(b, low, high, b.select(b.eq(secondPlaneChannel, channel), second, first));
    });
    return [pack(b, 8, rgba)];
  });
}

export const astcDecoder: Decoder<AstcTable> = {
  tables: astcTables,
  decode(b, block) {
    const colour = b.variable(
      pack(
        b,
        8,
        ERROR_COLOUR.map((value) => b.i32(value)),
      ),
    );
    b.block((done) => {
      b.block((solid) => {
        const failIf: FailIf = (condition) => b.jumpIf(condition, solid);
        b.if(b.eq(block.bits(0, 9), VOID_EXTENT), () => {
          colour.set(voidExtentColour(b, block, failIf));
          b.jump(solid);
        });
        decodeWeighted(b, block, failIf);
        b.jump(done);
      });
      block.write(() => [colour.get()]);
    });
  },
};
