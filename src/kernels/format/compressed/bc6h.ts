import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { type Block, type Decoder, field, pack, signExtend } from './block.ts';
import { Partition, type PartitionTable, partitionTables } from './partitions.ts';

/**
 * The fields that follow each mode's bits. "gy0-3" is bits 0 to 3 of green in the third of the
 * endpoints w, x, y and z. Other modes are reserved, and decode to black.
 */
const MODES: Record<number, string> = {
  0:
    'gy4 by4 bz4 rw0-9 gw0-9 bw0-9 rx0-4 gz4 gy0-3 gx0-4 bz0 gz0-3 bx0-4 bz1 by0-3 ry0-4 ' +
    'bz2 rz0-4 bz3',
  1:
    'gy5 gz4 gz5 rw0-6 bz0 bz1 by4 gw0-6 by5 bz2 gy4 bw0-6 bz3 bz5 bz4 rx0-5 gy0-3 gx0-5 ' +
    'gz0-3 bx0-5 by0-3 ry0-5 rz0-5',
  2:
    'rw0-9 gw0-9 bw0-9 rx0-4 rw10 gy0-3 gx0-3 gw10 bz0 gz0-3 bx0-3 bw10 bz1 by0-3 ry0-4 ' +
    'bz2 rz0-4 bz3',
  6:
    'rw0-9 gw0-9 bw0-9 rx0-3 rw10 gz4 gy0-3 gx0-4 gw10 gz0-3 bx0-3 bw10 bz1 by0-3 ry0-3 ' +
    'bz0 bz2 rz0-3 gy4 bz3',
  10:
    'rw0-9 gw0-9 bw0-9 rx0-3 rw10 by4 gy0-3 gx0-3 gw10 bz0 gz0-3 bx0-4 bw10 by0-3 ry0-3 ' +
    'bz1 bz2 rz0-3 bz4 bz3',
  14:
    'rw0-8 by4 gw0-8 gy4 bw0-8 bz4 rx0-4 gz4 gy0-3 gx0-4 bz0 gz0-3 bx0-4 bz1 by0-3 ry0-4 ' +
    'bz2 rz0-4 bz3',
  18:
    'rw0-7 gz4 by4 gw0-7 bz2 gy4 bw0-7 bz3 bz4 rx0-5 gy0-3 gx0-4 bz0 gz0-3 bx0-4 bz1 ' +
    'by0-3 ry0-5 rz0-5',
  22:
    'rw0-7 bz0 by4 gw0-7 gy5 gy4 bw0-7 gz5 bz4 rx0-4 gz4 gy0-3 gx0-5 gz0-3 bx0-4 bz1 ' +
    'by0-3 ry0-4 bz2 rz0-4 bz3',
  26:
    'rw0-7 bz1 by4 gw0-7 by5 gy4 bw0-7 bz5 bz4 rx0-4 gz4 gy0-3 gx0-4 bz0 gz0-3 bx0-5 ' +
    'by0-3 ry0-4 bz2 rz0-4 bz3',
  30:
    'rw0-5 gz4 bz0-1 by4 gw0-5 gy5 by5 bz2 gy4 bw0-5 gz5 bz3 bz5 bz4 rx0-5 gy0-3 gx0-5 ' +
    'gz0-3 bx0-5 by0-3 ry0-5 rz0-5',
  3: 'rw0-9 gw0-9 bw0-9 rx0-9 gx0-9 bx0-9',
  7: 'rw0-9 gw0-9 bw0-9 rx0-8 rw10 gx0-8 gw10 bx0-8 bw10',
  11: 'rw0-9 gw0-9 bw0-9 rx0-7 rw11 rw10 gx0-7 gw11 gw10 bx0-7 bw11 bw10',
  15:
    'rw0-9 gw0-9 bw0-9 rx0-3 rw15 rw14 rw13 rw12 rw11 rw10 gx0-3 gw15 gw14 gw13 gw12 gw11 ' +
    'gw10 bx0-3 bw15 bw14 bw13 bw12 bw11 bw10',
};

const MODE_CODES = 32;
const RUNS_PER_MODE = 32;
const HALF_ONE = 0x3c00;

type Table = PartitionTable | 'runs' | 'widths';

/** Some adjacent bits of the block, and where they go. */
interface Run {
  readonly channel: number;
  readonly endpoint: number;
  readonly shift: number;
  readonly count: number;
}

function runsOf(code: number): Run[] {
  const fields = MODES[code & 2 ? code : code & 1] ?? '';
  return [...fields.matchAll(/(\w)(\w)(\d+)(?:-(\d+))?/g)].map(
    ([, channel, endpoint, low, high]) => ({
      channel: 'rgb'.indexOf(channel),
      endpoint: 'wxyz'.indexOf(endpoint),
      shift: Number(low),
      count: Number(high ?? low) - Number(low) + 1,
    }),
  );
}

/** By the block's first five bits: runs that end in a zero, and the widths of w and of rx, gx, bx. */
function modeTables(): Record<'runs' | 'widths', number[]> {
  const tables = {
    runs: new Array<number>(MODE_CODES * RUNS_PER_MODE).fill(0),
    widths: [] as number[],
  };
  for (let code = 0; code < MODE_CODES; code++) {
    const runs = runsOf(code);
    runs.forEach(({ channel, endpoint, shift, count }, index) => {
      const word = channel * LANES + endpoint;
      tables.runs[code * RUNS_PER_MODE + index] = count | (shift << 8) | (word << 16);
    });
    const width = (channel: number, endpoint: number): number =>
      runs
        .filter((run) => run.channel === channel && run.endpoint === endpoint)
        .reduce((sum, run) => sum + run.count, 0) || 10;
    tables.widths.push(width(0, 0), width(0, 1), width(1, 1), width(2, 1));
  }
  return tables;
}

/** For each channel, the stored endpoints as lanes. */
function collectEndpoints(b: Builder, block: Block<Table>, code: Node): Node[] {
  const offsets = [0, 1, 2].map((channel) => channel * 4 * LANES);
  const words = b.stackSlot(3 * 4 * LANES);
  for (const offset of offsets) b.store(words, offset, b.constant(Type.VI32, 0));
  const position = b.variable(b.select(b.eq(b.and(code, 2), 0), 2, 5));
  const first = b.mul(code, RUNS_PER_MODE);
  b.for(first, b.add(first, RUNS_PER_MODE), 1, (index, exit) => {
    const run = block.lookUp('runs', index);
    b.jumpIf(b.eq(run, 0), exit);
    const count = field(b, run, 0, 8);
    const word = b.address(words, b.shrU(run, 16), 4);
    const bits = b.shl(block.bits(position.get(), count), field(b, run, 8, 8));
    b.store(word, 0, b.or(b.load(Type.I32, word), bits));
    position.add(count);
  });
  return offsets.map((offset) => b.load(Type.VI32, words, offset));
}

/** Widens a magnitude of `bits` bits to `full` bits. */
function unquantize(b: Builder, magnitude: Node, bits: Node, full: number): Node {
  const centred = b.shrU(b.shl(b.add(b.shl(magnitude, 1), 1), full - 1), bits);
  const isLargest = b.ge(magnitude, b.sub(b.shl(1, bits), 1));
  const widened = b.select(b.eq(magnitude, 0), 0, b.select(isLargest, 2 ** full - 1, centred));
  return b.select(b.ge(bits, full), magnitude, widened);
}

function widenEndpoints(
  b: Builder,
  stored: Node,
  bits: Node,
  deltaBits: Node,
  signed: boolean,
): Node {
  const base = b.swizzle(stored, () => 0);
  const sum = b.select(b.eq(b.laneIndex(), 0), base, b.add(base, signExtend(b, stored, deltaBits)));
  const absolute = b.select(b.eq(bits, deltaBits), stored, field(b, sum, 0, bits));
  if (!signed) return unquantize(b, absolute, bits, 16);
  const value = signExtend(b, absolute, bits);
  const magnitude = unquantize(b, b.abs(value), b.sub(bits, 1), 15);
  return b.select(b.lt(value, 0), b.neg(magnitude), magnitude);
}

function toHalf(b: Builder, value: Node, signed: boolean): Node {
  if (!signed) return b.shrU(b.mul(value, 31), 6);
  const magnitude = b.shrU(b.mul(b.abs(value), 31), 5);
  const isNegative = b.and(b.lt(value, 0), b.gt(magnitude, 0));
  return b.select(isNegative, b.or(magnitude, 0x8000), magnitude);
}

export const bc6hDecoder: Decoder<Table> = {
  tables: () => ({ ...partitionTables(), ...modeTables() }),
  decode(b, block) {
    const signed = block.info.numeric === 'sfloat';
    const code = block.bits(0, 5);
    const width = (index: number): Node => block.lookUp('widths', b.mulAdd(code, 4, index));
    const endpoints = collectEndpoints(b, block, code).map((stored, channel) =>
      widenEndpoints(b, stored, width(0), width(channel + 1), signed),
    );
    const single = b.eq(b.and(code, 3), 3);
    const partition = new Partition(b, block, b.select(single, 1, 2), block.bits(77, 5));
    block.write((x, y) => {
      const texel = b.mulAdd(y, 4, x);
      const weight = partition.weight(texel, b.select(single, 65, 82), b.select(single, 4, 3));
      const [red, green, blue] = endpoints.map((ends) =>
        toHalf(b, partition.interpolate(texel, ends, weight), signed),
      );
      return [pack(b, 16, [red, green]), pack(b, 16, [blue, b.i32(HALF_ONE)])];
    });
  },
};
