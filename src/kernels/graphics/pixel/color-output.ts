import type { VkLogicOp } from '../../../abi/generated/vulkan.ts';
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { decodeTexel, encodeTexel } from '../../format/codec.ts';
import { type FormatInfo, formatInfo, texelWords } from '../../format/info.ts';
import type { StageContext } from '../stage.ts';
import type { ColorTarget } from '../state.ts';
import { AttachmentBlock } from './attachment.ts';
import { blend } from './blend.ts';
import type { Block } from './block.ts';

/** A shader's four components for one target, and those of the second blend source. */
export interface Colors {
  readonly first: readonly Node[];
  readonly second: readonly Node[];
}

/** A VkLogicOp is its own truth table: one bit for each pair of source and destination bits. */
function applyLogicOp(b: Builder, op: VkLogicOp, source: Node, destination: Node): Node {
  const rows = [
    b.and(source, destination),
    b.andNot(source, destination),
    b.andNot(destination, source),
    b.not(b.or(source, destination)),
  ];
  return rows.reduce((all, row, index) => ((op >> index) & 1 ? b.or(all, row) : all), b.i32(0));
}

export function writesAllChannels({ channels }: FormatInfo, writeMask: number): boolean {
  return channels.every((channel, index) => !channel || (writeMask >> index) & 1);
}

/** For each word of a texel, the bits that the write mask lets through. */
function writtenBits(info: FormatInfo, writeMask: number): number[] {
  const words = new Array<number>(texelWords(info.format)).fill(0);
  if (writesAllChannels(info, writeMask)) return words.fill(-1);
  info.channels.forEach((channel, index) => {
    if (!channel || !((writeMask >> index) & 1)) return;
    words[channel.shift >> 5] |= (2 ** channel.bits - 1) << (channel.shift & 31);
  });
  return words;
}

function blendWith(
  stage: StageContext,
  target: ColorTarget,
  colors: Colors,
  stored: Node[],
): readonly Node[] {
  const { b } = stage;
  if (!target.blend) return colors.first;
  const { numeric } = formatInfo(target.format);
  const limit = (value: Node): Node => {
    const real = b.asFloat(value);
    return numeric === 'unorm' || numeric === 'snorm'
      ? b.clamp(real, numeric === 'unorm' ? 0 : -1, 1)
      : real;
  };
  return blend(b, target.blend, {
    source: colors.first.map(limit),
    secondSource: colors.second.map(limit),
    destination: decodeTexel(b, target.format, stored),
    constant: [0, 1, 2, 3].map((index) => limit(stage.state.get('blendConstants', index))),
  });
}

export function writeColor(
  stage: StageContext,
  target: ColorTarget,
  colors: Colors,
  place: { readonly block: Block; readonly sample: Node; readonly mask: Node },
): void {
  const { b } = stage;
  const info = formatInfo(target.format);
  const memory = new AttachmentBlock(
    stage,
    target.attachment,
    info.bytes,
    place.block,
    place.sample,
  );
  const stored = memory.read();
  const encoded = encodeTexel(b, target.format, blendWith(stage, target, colors, stored));
  const texelBits = info.bytes < 4 ? 2 ** (8 * info.bytes) - 1 : -1;
  const words = writtenBits(info, target.writeMask).map((bits, index) => {
    const old = stored[index];
    const { logicOp } = target;
    const fresh =
      logicOp === null
        ? encoded[index]
        : b.and(applyLogicOp(b, logicOp, encoded[index], old), texelBits);
    const merged = bits === -1 ? fresh : b.or(b.and(fresh, bits), b.and(old, ~bits));
    return b.select(place.mask, merged, old);
  });
  memory.write(words);
}
