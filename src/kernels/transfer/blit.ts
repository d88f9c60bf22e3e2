import {
  type VkFormat,
  VkSamplerAddressMode,
  VkSamplerReductionMode,
} from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import { Layout } from '../../ir/layout.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import { decodeTexel, encodeTexel } from '../format/codec.ts';
import { formatInfo, hasByteChannels } from '../format/info.ts';
import { loadRun, splitPairs } from '../format/texel-memory.ts';
import { type Axis, locateAxis } from '../image/addressing.ts';
import { filterBytes, filterFootprint, filtersBytes } from '../image/filter.ts';
import { readFootprint } from '../image/footprint.ts';
import { imageTexels } from '../image/view-reader.ts';
import { averageTexels } from './combine.ts';
import { buildRowRoutine, type Row, rowJobFields, writeRow } from './rows.ts';

/** For a scaled blit, `from` is the source's corner, with no pitch along the axes that it scales. */
export const BlitLayout = new Layout({
  ...rowJobFields,
  /** Where the box's corner falls in the source, and how far each of its texels moves from there. */
  start: [Type.F32, 3],
  step: [Type.F32, 3],
  sourceSize: [Type.I32, 3],
  /** Between the source's rows and slices, in texels. */
  sourcePitches: [Type.I32, 2],
});

export interface BlitKind {
  readonly from: VkFormat;
  readonly to: VkFormat;
  /** 'halve' is a linear blit of 2×2 texels to one, with `fromRowPitch` spanning two rows. */
  readonly method: 'convert' | 'halve' | 'nearest' | 'linear';
  /** Whether slices are scaled, or are layers. */
  readonly volume: boolean;
  readonly large: boolean;
}

type Producer = (x: Node) => readonly Node[];

function convert(b: Builder, { from, to }: BlitKind, words: readonly Node[]): readonly Node[] {
  if (from === to) return words;
  const [source, target] = [formatInfo(from), formatInfo(to)];
  const reorders =
    [source, target].every(
      (info) => info.bytes === 4 && hasByteChannels({ ...info, srgb: false }),
    ) && source.srgb === target.srgb;
  if (!reorders) return encodeTexel(b, to, decodeTexel(b, from, words));
  const sourceOf = (byte: number): number => {
    const channel = target.channels.findIndex((each) => each!.shift === 8 * (byte & 3));
    return (byte & ~3) + source.channels[channel]!.shift / 8;
  };
  return [b.shuffleBytes(words[0], sourceOf)];
}

function halver(b: Builder, kind: BlitKind, { args, from }: Row): Producer {
  const { bytes } = formatInfo(kind.from);
  const rows = [from, b.address(from, BlitLayout.at(b, args).get('sourcePitches'), bytes)];
  return (x) => {
    const texels = rows.flatMap((row) =>
      splitPairs(b, bytes, loadRun(b, b.address(row, x, 2 * bytes), 2 * bytes)),
    );
    return averageTexels(b, kind.from, texels);
  };
}

/** Rounds the result of `filterBytes` to a texel. */
function roundBytes(b: Builder, halves: readonly Node[]): Node {
  const [even, odd] = halves.map((half) => b.and(b.add(half, 0x00800080), 0xff00ff00));
  return b.or(b.shrU(even, 8), odd);
}

function scaler(b: Builder, kind: BlitKind, row: Row): Producer {
  const job = BlitLayout.at(b, row.args);
  const linear = kind.method === 'linear';
  const filter = { format: kind.from, reduction: VkSamplerReductionMode.WEIGHTED_AVERAGE };
  const locate = (axis: number, position: Node): Axis => {
    const centre = b.add(b.toFloat(position), 0.5);
    const size = job.get('sourceSize', axis);
    return locateAxis(b, {
      mode: VkSamplerAddressMode.CLAMP_TO_EDGE,
      filter: linear ? 'linear' : 'nearest',
      coordinate: b.fma(centre, job.get('step', axis), job.get('start', axis)),
      fixedPoint: axis < 2 && filtersBytes(filter, 2),
      unnormalized: true,
      size,
      extent: b.toFloat(size),
    });
  };
  const grid = {
    texels: imageTexels(row.from, kind.from, kind.large, Access.ReadOnly),
    origin: b.i32(0),
    pitches: [job.get('sourcePitches', 0), job.get('sourcePitches', 1)],
  };
  const outer = kind.volume ? [locate(1, row.y), locate(2, row.slice)] : [locate(1, row.y)];
  const staysPacked = kind.from === kind.to && !kind.volume && hasByteChannels(formatInfo(kind.to));
  return (x) => {
    const axes = [locate(0, b.add(x, b.laneIndex())), ...outer];
    const footprint = readFootprint(b, grid, axes);
    if (!linear) return convert(b, kind, footprint[0]);
    if (staysPacked) return [roundBytes(b, filterBytes(b, footprint, axes)[0])];
    return encodeTexel(b, kind.to, filterFootprint(b, filter, footprint, axes));
  };
}

function producer(b: Builder, kind: BlitKind, row: Row): Producer {
  if (kind.method === 'halve') return halver(b, kind, row);
  if (kind.method !== 'convert') return scaler(b, kind, row);
  const { bytes } = formatInfo(kind.from);
  return (x) => convert(b, kind, loadRun(b, b.address(row.from, x, bytes), bytes));
}

/** Takes a BlitLayout. */
export function buildBlit(kind: BlitKind): Func {
  const [from, to] = [formatInfo(kind.from), formatInfo(kind.to)];
  return buildRowRoutine(`blit ${kind.method} ${from.name} ${to.name}`, (b, row) => {
    writeRow(b, row, to.bytes, producer(b, kind, row));
  });
}
